/* A flusher that runs from boot, a poller, and helpers that are started and stopped, so that thread numbers are reused. */
#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/wait.h>
#include "../twin.h"

TWIN(frees_before_stop, "memory", "use-after-free .*in helper");
TWIN(misses_stop, "hang", "task hung in (sys_help|helper)");
TWIN(stops_under_lock, "hang|deadlock|lock-order", "(sys_help|helper)");
TWIN(starts_too_early, "data-race|assertion", "helper");
TWIN(no_wake, "hang", "task hung in (flusher|sys_sync)");

static DEFINE_MUTEX(lock);
static DECLARE_WAIT_QUEUE_HEAD(work_wait);
static DECLARE_WAIT_QUEUE_HEAD(done_wait);
static atomic_t requested, flushed;
static int polls;

static int flusher(void *unused)
{
	while (!kthread_should_stop()) {
		wait_event_interruptible(work_wait, atomic_read(&requested) != atomic_read(&flushed) || kthread_should_stop());
		atomic_set(&flushed, atomic_read(&requested));
		wake_up_all(&done_wait);
	}
	return 0;
}

static int poller(void *unused)
{
	while (!kthread_should_stop()) {
		scoped_guard(mutex, &lock)
			polls++;
		msleep(100);
	}
	return 0;
}

static void boot(void)
{
	kthread_run(flusher, NULL, "flush/%d", 0);
	kthread_run(poller, NULL, "poll");
}

static long sys_sync(void)
{
	int ticket = atomic_inc_return(&requested);

	if (!no_wake)
		wake_up(&work_wait);
	wait_event(done_wait, atomic_read(&flushed) >= ticket);
	return 0;
}

static int helper(void *data)
{
	int *value = data;

	BUG_ON(*value != 1);
	scoped_guard(mutex, &lock)
		++*value;
	for (;;) {
		if (!misses_stop)
			set_current_state(TASK_INTERRUPTIBLE);
		if (kthread_should_stop())
			break;
		if (misses_stop)
			set_current_state(TASK_INTERRUPTIBLE);
		schedule();
	}
	__set_current_state(TASK_RUNNING);
	return 7;
}

static long sys_help(void)
{
	int *value = kzalloc(sizeof(*value), GFP_KERNEL);
	struct task_struct *task = kthread_create(helper, value, "help");

	if (starts_too_early)
		wake_up_process(task);
	*value = 1;
	wake_up_process(task);
	if (frees_before_stop)
		kfree(value);
	if (stops_under_lock)
		mutex_lock(&lock);
	BUG_ON(kthread_stop(task) != 7);
	if (stops_under_lock)
		mutex_unlock(&lock);
	if (!frees_before_stop)
		kfree(value);
	return 0;
}

SNARL_INIT(boot);
SNARL_SYSCALL(sys_sync, "sync()");
SNARL_SYSCALL(sys_help, "help()");
