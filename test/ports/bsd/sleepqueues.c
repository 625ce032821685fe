/* A counting semaphore built on a sleep queue, and a keyboard whose interrupt filter uses a spin mutex. */
#include <sys/mutex.h>
#include <sys/sleepqueue.h>
#include "../twin.h"

TWIN(tests_outside_chain, "hang", "task hung in sys_take");
TWIN(wrong_queue, "hang", "task hung in sys_take");
TWIN(signals_unlocked, "lock-misuse", "lock not held in sys_give");
TWIN(mutex_in_filter, "lock-misuse", "invalid context in key_filter");
TWIN(mutex_in_critical, "lock-misuse", "invalid context in sys_count");
TWIN(wrong_lock_call, "assertion", "sys_key: mtx_lock of a spin mutex");
TWIN(no_critical_section, "data-race", "data-race in sys_count / sys_count");

static u_int units;

static int sys_take(int timeout)
{
	int error = 0;

	while (!error) {
		bool seen_empty = tests_outside_chain && !atomic_load_int(&units);

		sleepq_lock(&units);
		if (!seen_empty && atomic_load_int(&units)) {
			atomic_subtract_int(&units, 1);
			sleepq_release(&units);
			return 0;
		}
		sleepq_add(&units, NULL, "units", SLEEPQ_SLEEP | SLEEPQ_INTERRUPTIBLE, wrong_queue);
		if (timeout)
			sleepq_set_timeout(&units, timeout);
		error = timeout ? sleepq_timedwait_sig(&units, 0) : sleepq_wait_sig(&units, 0);
	}
	MPASS(error == EINTR || (timeout && error == EWOULDBLOCK));
	return -error;
}

static int sys_give(void)
{
	sleepq_lock(&units);
	atomic_add_int(&units, 1);
	if (signals_unlocked)
		sleepq_release(&units);
	sleepq_signal(&units, SLEEPQ_SLEEP, 0, 0);
	if (!signals_unlocked)
		sleepq_release(&units);
	return 0;
}

static struct mtx key_lock, led_lock, log_lock;
MTX_SYSINIT(keys, &key_lock, "keys", MTX_SPIN);
MTX_SYSINIT(leds, &led_lock, "leds", MTX_SPIN);
MTX_SYSINIT(log, &log_lock, "log", MTX_DEF);
static int keys, leds, counts[MAXCPU];

static void key_filter(void)
{
	mtx_lock_spin(&key_lock);
	keys++;
	wakeup(&keys);
	mtx_unlock_spin(&key_lock);
	mtx_lock_spin(&led_lock);
	leds++;
	mtx_unlock_spin(&led_lock);
	if (mutex_in_filter) {
		mtx_lock(&log_lock);
		mtx_unlock(&log_lock);
	}
}

/* Its spin mutexes are released in the order that they were taken. */
static int sys_key(void)
{
	if (wrong_lock_call)
		mtx_lock(&key_lock);
	mtx_lock_spin(&key_lock);
	while (!keys)
		msleep_spin(&keys, &key_lock, "key", 0);
	keys--;
	mtx_lock_spin(&led_lock);
	mtx_unlock_spin(&key_lock);
	leds--;
	mtx_unlock_spin(&led_lock);
	return 0;
}

static int sys_count(void)
{
	if (!no_critical_section)
		critical_enter();
	counts[curcpu]++;
	if (mutex_in_critical) {
		mtx_lock(&log_lock);
		mtx_unlock(&log_lock);
	}
	if (!no_critical_section)
		critical_exit();
	return 0;
}

SNARL_IRQ(key_filter);
SNARL_SYSCALL(sys_take, "take(timeout: oneof[0,5])");
SNARL_SYSCALL(sys_give, "give()");
SNARL_SYSCALL(sys_key, "key()");
SNARL_SYSCALL(sys_count, "count()");
