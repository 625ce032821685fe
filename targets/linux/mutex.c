/*
 * Linux's own mutex, kernel/locking/mutex.c, in place of the machine's. It must make plain increments of a counter safe,
 * and leave no waiter asleep.
 */
#include <kernel/locking/mutex.c>
#include <snarl.h>

static DEFINE_MUTEX(mutex);
static int counter;
static atomic_t increments;

static long increment_and_unlock(void)
{
	counter++;
	mutex_unlock(&mutex);
	atomic_inc(&increments);
	return 0;
}

static long sys_increment(void)
{
	mutex_lock(&mutex);
	return increment_and_unlock();
}

static long sys_try_increment(void)
{
	return mutex_trylock(&mutex) ? increment_and_unlock() : -EBUSY;
}

static void check(void)
{
	snarl_assert(counter == atomic_read(&increments));
	snarl_assert(!mutex_is_locked(&mutex));
}

SNARL_SYSCALL(sys_increment, "increment()");
SNARL_SYSCALL(sys_try_increment, "try_increment()");
SNARL_CHECK(check);
