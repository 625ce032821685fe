// expect: lock-order|deadlock
// One call takes A and then B, the other B and then A. Running each once, even one after the
// other, is enough to predict the deadlock; the fuzzer then makes it happen.
#include <snarl.h>
#include <linux/mutex.h>

static DEFINE_MUTEX(lock_a);
static DEFINE_MUTEX(lock_b);
static int a = 100, b;

static long sys_a_to_b(void)
{
	mutex_lock(&lock_a);
	mutex_lock(&lock_b);
	a--, b++;
	mutex_unlock(&lock_b);
	mutex_unlock(&lock_a);
	return 0;
}

static long sys_b_to_a(void)
{
#ifdef FIXED
	mutex_lock(&lock_a);
	mutex_lock(&lock_b);
#else
	mutex_lock(&lock_b);
	mutex_lock(&lock_a);
#endif
	b--, a++;
	mutex_unlock(&lock_a);
	mutex_unlock(&lock_b);
	return 0;
}

SNARL_SYSCALL(sys_a_to_b, "a_to_b()");
SNARL_SYSCALL(sys_b_to_a, "b_to_a()");
