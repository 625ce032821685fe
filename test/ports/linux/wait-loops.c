/* One event, awaited in each of the open-coded ways, and announced with the lockless test for waiters. */
#include <linux/sched.h>
#include <linux/wait.h>
#include <linux/wait_bit.h>
#include "../twin.h"

TWIN(no_barrier, "hang", "task hung in sys_", "model=tso");
TWIN(tests_before_prepare, "hang", "task hung in sys_prepared");
TWIN(state_after_test, "hang", "task hung in sys_listed");
TWIN(bit_without_barrier, "hang", "task hung in sys_bit");

static DECLARE_WAIT_QUEUE_HEAD(queue);
static int ready;
static unsigned long busy = 1;

static long sys_announce(void)
{
	WRITE_ONCE(ready, 1);
	if (no_barrier ? waitqueue_active(&queue) : wq_has_sleeper(&queue))
		wake_up_all(&queue);
	return 0;
}

static long sys_event(void) { return wait_event_killable(queue, READ_ONCE(ready)); }

static long sys_prepared(void)
{
	DEFINE_WAIT(wait);

	while (!READ_ONCE(ready) && !signal_pending(current)) {
		prepare_to_wait(&queue, &wait, TASK_INTERRUPTIBLE);
		if (tests_before_prepare || !READ_ONCE(ready))
			schedule();
		finish_wait(&queue, &wait);
	}
	return 0;
}

static long sys_listed(void)
{
	DECLARE_WAITQUEUE(wait, current);

	add_wait_queue(&queue, &wait);
	for (;;) {
		if (!state_after_test)
			set_current_state(TASK_INTERRUPTIBLE);
		if (READ_ONCE(ready) || signal_pending(current))
			break;
		if (state_after_test)
			set_current_state(TASK_INTERRUPTIBLE);
		schedule();
	}
	__set_current_state(TASK_RUNNING);
	remove_wait_queue(&queue, &wait);
	return 0;
}

static long sys_woken(void)
{
	DEFINE_WAIT_FUNC(wait, woken_wake_function);

	add_wait_queue(&queue, &wait);
	smp_mb();
	while (!READ_ONCE(ready) && !signal_pending(current))
		wait_woken(&wait, TASK_INTERRUPTIBLE, MAX_SCHEDULE_TIMEOUT);
	remove_wait_queue(&queue, &wait);
	return 0;
}

static long sys_bit(void) { return wait_on_bit(&busy, 0, TASK_INTERRUPTIBLE); }

static long sys_clear_bit(void)
{
	clear_bit_unlock(0, &busy);
	if (!bit_without_barrier)
		smp_mb__after_atomic();
	wake_up_bit(&busy, 0);
	return 0;
}

SNARL_SYSCALL(sys_announce, "announce()");
SNARL_SYSCALL(sys_event, "event()");
SNARL_SYSCALL(sys_prepared, "prepared()");
SNARL_SYSCALL(sys_listed, "listed()");
SNARL_SYSCALL(sys_woken, "woken()");
SNARL_SYSCALL(sys_bit, "bit()");
SNARL_SYSCALL(sys_clear_bit, "clear_bit()");
