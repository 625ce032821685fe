// expect: data-race
// Two tasks read the same count, and each stores it plus one. The race is reported, and so is
// the wrong total that it leads to.
#include <snarl.h>
#include <linux/atomic.h>
#include <linux/spinlock.h>

static DEFINE_SPINLOCK(count_lock);
static int count;
static atomic_t calls;

static long sys_increment(void)
{
	atomic_inc(&calls);
#ifdef FIXED
	spin_lock(&count_lock);
	count++;
	spin_unlock(&count_lock);
#else
	count++;
#endif
	return 0;
}

static void check_total(void)
{
	snarl_assert(count == atomic_read(&calls));
}

SNARL_SYSCALL(sys_increment, "increment()");
SNARL_CHECK(check_total);
