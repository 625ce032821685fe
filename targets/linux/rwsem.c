/*
 * Linux's own reader-writer semaphore, kernel/locking/rwsem.c, in place of the machine's. A reader must never see half
 * of a write, and no waiter may be left asleep.
 */
#include <kernel/locking/rwsem.c>
#include <snarl.h>

static DECLARE_RWSEM(semaphore);
static int left, right;

static long read_and_unlock(void)
{
	snarl_assert(left == right);
	up_read(&semaphore);
	return 0;
}

static long sys_look(void)
{
	down_read(&semaphore);
	return read_and_unlock();
}

static long sys_change(long downgrade)
{
	down_write(&semaphore);
	left++;
	right++;
	if (!downgrade) {
		up_write(&semaphore);
		return 0;
	}
	downgrade_write(&semaphore);
	return read_and_unlock();
}

static void check(void)
{
	snarl_assert(!rwsem_is_locked(&semaphore));
}

SNARL_SYSCALL(sys_look, "look()");
SNARL_SYSCALL(sys_change, "change(downgrade: int[0:1])");
SNARL_CHECK(check);
