/* Accounts of one lock class, taken in pairs, under a bank's mutex or not. */
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/spinlock.h>
#include "../twin.h"

TWIN(no_subclass, "lock-order", "possible deadlock in lock_pair");
TWIN(no_order, "deadlock|lock-order", "deadlock in lock_pair");
TWIN(bank_last, "lock-order|deadlock", "deadlock in sys_(audit|rename)");
TWIN(mutex_under_spinlock, "lock-misuse", "sleeping function called from invalid context in sys_move");
TWIN(helper_unlocked, "lock-misuse", "lock not held in record");
TWIN(unlocks_twice, "lock-misuse", "bad unlock balance in sys_rename");
TWIN(locks_twice, "deadlock", "sys_audit");

static struct account {
	spinlock_t lock;
	struct mutex name_lock;
	int balance, name;
} *accounts[3];
static DEFINE_MUTEX(bank_lock);
static DEFINE_MUTEX(report_lock);
static int audits;

static void open_bank(void)
{
	for (int i = 0; i < ARRAY_SIZE(accounts); i++) {
		accounts[i] = kzalloc(sizeof(*accounts[i]), GFP_KERNEL);
		spin_lock_init(&accounts[i]->lock);
		mutex_init(&accounts[i]->name_lock);
	}
}

static void lock_pair(struct account *a, struct account *b)
{
	bool in_order = a < b || no_order;

	spin_lock(in_order ? &a->lock : &b->lock);
	spin_lock_nested(in_order ? &b->lock : &a->lock, no_subclass ? 0 : SINGLE_DEPTH_NESTING);
}

static long sys_move(long from, long to)
{
	struct account *a = accounts[from], *b = accounts[to];

	if (a == b)
		return -EINVAL;
	lock_pair(a, b);
	a->balance--;
	b->balance++;
	if (mutex_under_spinlock)
		scoped_guard(mutex, &report_lock)
			pr_info("moved\n");
	spin_unlock(&a->lock);
	spin_unlock(&b->lock);
	return 0;
}

static void record(void)
{
	lockdep_assert_held(&bank_lock);
	data_race(audits++);
}

static long sys_audit(void)
{
	if (mutex_lock_interruptible(&bank_lock))
		return -EINTR;
	for (int i = 0; i < ARRAY_SIZE(accounts); i++)
		mutex_lock_nest_lock(&accounts[i]->name_lock, &bank_lock);
	record();
	for (int i = 0; i < ARRAY_SIZE(accounts); i++)
		mutex_unlock(&accounts[i]->name_lock);
	scoped_guard(mutex, &accounts[0]->name_lock)
		accounts[0]->name++;
	if (locks_twice)
		mutex_lock(&bank_lock);
	mutex_unlock(&bank_lock);
	return 0;
}

/* Against the order, which only a trylock may be. */
static long sys_rename(long which)
{
	struct account *account = accounts[which];

	mutex_lock(&account->name_lock);
	account->name++;
	if (bank_last ? (mutex_lock(&bank_lock), true) : mutex_trylock(&bank_lock)) {
		record();
		mutex_unlock(&bank_lock);
	}
	if (helper_unlocked)
		record();
	mutex_unlock(&account->name_lock);
	if (unlocks_twice)
		mutex_unlock(&account->name_lock);
	return 0;
}

static void check_total(void)
{
	BUG_ON(accounts[0]->balance + accounts[1]->balance + accounts[2]->balance);
}

SNARL_INIT(open_bank);
SNARL_SYSCALL(sys_move, "move(from: int[0:2], to: int[0:2])");
SNARL_SYSCALL(sys_audit, "audit()");
SNARL_SYSCALL(sys_rename, "rename(which: int[0:2])");
SNARL_CHECK(check_total);
