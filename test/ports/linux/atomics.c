/* Locks and hand-offs built from atomics and bits. */
#include <linux/atomic.h>
#include <linux/bit_spinlock.h>
#include <linux/bitmap.h>
#include "../twin.h"

TWIN(relaxed_bit_unlock, "data-race", "data-race in sys_bit_locked / sys_bit_locked");
TWIN(relaxed_ticket, "data-race", "data-race in sys_ticket / sys_ticket");
TWIN(plain_bit, "data-race|assertion", "sys_slot");
TWIN(read_then_set, "assertion", "(sys_limited|check_users)");
TWIN(no_barrier_after_atomic, "assertion|data-race", "sys_dekker");

static unsigned long word;
static int guarded, served, slots[2], inside;
static atomic_t next, owner, users, wants[2];
static atomic64_t total;
static DECLARE_BITMAP(used, 2);

static long sys_bit_locked(void)
{
	bit_spin_lock(3, &word);
	guarded++;
	if (relaxed_bit_unlock) {
		clear_bit(3, &word);
		preempt_enable();
	} else {
		bit_spin_unlock(3, &word);
	}
	return 0;
}

static long sys_ticket(void)
{
	int ticket = atomic_fetch_inc_relaxed(&next);

	if (relaxed_ticket)
		atomic_cond_read_relaxed(&owner, VAL == ticket);
	else
		atomic_cond_read_acquire(&owner, VAL == ticket);
	served++;
	atomic_set_release(&owner, ticket + 1);
	atomic64_add(1LL << 32, &total);
	return 0;
}

static long sys_slot(void)
{
	unsigned long slot = find_first_zero_bit(used, 2);

	if (slot == 2 || (plain_bit ? __test_and_set_bit(slot, used) : test_and_set_bit_lock(slot, used)))
		return -EBUSY;
	slots[slot]++;
	clear_bit_unlock(slot, used);
	return 0;
}

static long sys_limited(void)
{
	if (read_then_set)
		atomic_set(&users, atomic_read(&users) + 1);
	else if (!atomic_add_unless(&users, 1, 2))
		return -EBUSY;
	BUG_ON(atomic_dec_return(&users) < 0);
	return 0;
}

static long sys_dekker(long me)
{
	atomic_inc(&wants[me]);
	if (!no_barrier_after_atomic)
		smp_mb__after_atomic();
	if (!atomic_read_acquire(&wants[!me]) && atomic_read_acquire(&wants[me]) == 1)
		inside++;
	smp_mb__before_atomic();
	atomic_dec(&wants[me]);
	return 0;
}

static void check_users(void) { BUG_ON(atomic_read(&users) || atomic64_read(&total) >> 32 != atomic_read(&next)); }

SNARL_SYSCALL(sys_bit_locked, "bit_locked()");
SNARL_SYSCALL(sys_ticket, "ticket()");
SNARL_SYSCALL(sys_slot, "slot()");
SNARL_SYSCALL(sys_limited, "limited()");
SNARL_SYSCALL(sys_dekker, "dekker(me: int[0:1])");
SNARL_CHECK(check_users);
