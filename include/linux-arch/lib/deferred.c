/* Timers, work items and tasklets, as the machine's deferred calls. */
#include <linux/interrupt.h>
#include <linux/timer.h>
#include <linux/workqueue.h>
#include "deferred.h"

static snarl_time duration(long ticks)
{
	return max(ticks, 0L) * (1e9 / HZ);
}

static int arm(struct timer_list *timer, unsigned long expires, unsigned int flags)
{
	WRITE_ONCE(timer->expires, expires);
	flags |= SNARL_DEFER_REARM | (timer->flags & TIMER_IRQSAFE ? SNARL_DEFER_HARDIRQ : SNARL_DEFER_SOFTIRQ);
	return snarl_defer(timer, timer->function, timer, NULL, duration(expires - jiffies), flags);
}

SNARL_LIB void init_timer_key(struct timer_list *timer, void (*function)(struct timer_list *), unsigned int flags,
			      const char *name, struct lock_class_key *key)
{
	timer->function = function;
	timer->flags = flags;
}

SNARL_LIB int mod_timer(struct timer_list *timer, unsigned long expires) { return arm(timer, expires, 0); }
SNARL_LIB void add_timer(struct timer_list *timer) { arm(timer, timer->expires, 0); }
SNARL_LIB void add_timer_on(struct timer_list *timer, int cpu) { arm(timer, timer->expires, SNARL_DEFER_ON_CPU(cpu)); }
SNARL_LIB int timer_delete(struct timer_list *timer) { return snarl_defer_cancel(timer); }
SNARL_LIB int timer_delete_sync(struct timer_list *timer) { return cancel_and_wait(timer); }
SNARL_LIB int timer_shutdown_sync(struct timer_list *timer) { return cancel_and_wait(timer); }

SNARL_LIB int mod_timer_pending(struct timer_list *timer, unsigned long expires)
{
	return timer_pending(timer) && arm(timer, expires, 0);
}

SNARL_LIB int timer_reduce(struct timer_list *timer, unsigned long expires)
{
	return (timer_pending(timer) && time_before_eq(READ_ONCE(timer->expires), expires)) || arm(timer, expires, 0);
}

SNARL_LIB int try_to_del_timer_sync(struct timer_list *timer)
{
	return snarl_defer_state(timer) & SNARL_DEFER_RUNNING ? -1 : cancel_and_wait(timer);
}

struct workqueue_struct {
	unsigned int flags;
};

static struct workqueue_struct shared_queue;

SNARL_LIB struct workqueue_struct *system_wq = &shared_queue;
SNARL_LIB struct workqueue_struct *system_highpri_wq = &shared_queue;
SNARL_LIB struct workqueue_struct *system_long_wq = &shared_queue;
SNARL_LIB struct workqueue_struct *system_unbound_wq = &shared_queue;
SNARL_LIB struct workqueue_struct *system_freezable_wq = &shared_queue;
SNARL_LIB struct workqueue_struct *system_power_efficient_wq = &shared_queue;

SNARL_LIB struct workqueue_struct *alloc_workqueue(const char *name, unsigned int flags, int max_active, ...)
{
	struct workqueue_struct *queue = snarl_alloc(sizeof(*queue), 0, SNARL_ALLOC_MAY_FAIL);

	if (queue && (flags & WQ_UNBOUND) && max_active == 1)
		queue->flags = SNARL_DEFER_ORDERED;
	return queue;
}

/* Returns whether it was pending. As in Linux, the work sees the caller's earlier stores even then. */
static bool enqueue(int cpu, struct workqueue_struct *queue, struct work_struct *work, long delay, unsigned int flags)
{
	flags |= SNARL_DEFER_THREAD | queue->flags | (cpu == WORK_CPU_UNBOUND ? 0 : SNARL_DEFER_ON_CPU(cpu));
	return snarl_defer(work, work->func, work, queue, duration(delay), flags);
}

SNARL_LIB bool queue_work_on(int cpu, struct workqueue_struct *queue, struct work_struct *work)
{
	return !enqueue(cpu, queue, work, 0, 0);
}

SNARL_LIB bool queue_delayed_work_on(int cpu, struct workqueue_struct *queue, struct delayed_work *work, unsigned long delay)
{
	WRITE_ONCE(work->wq, queue);
	return !enqueue(cpu, queue, &work->work, delay, 0);
}

SNARL_LIB bool mod_delayed_work_on(int cpu, struct workqueue_struct *queue, struct delayed_work *work, unsigned long delay)
{
	WRITE_ONCE(work->wq, queue);
	return enqueue(cpu, queue, &work->work, delay, SNARL_DEFER_REARM);
}

static void queue_after_grace(struct rcu_work *work)
{
	queue_work(READ_ONCE(work->wq), &work->work);
}

SNARL_LIB bool queue_rcu_work(struct workqueue_struct *queue, struct rcu_work *work)
{
	if (work_pending(&work->work))
		return false;
	WRITE_ONCE(work->wq, queue);
	return !snarl_defer(&work->rcu, queue_after_grace, work, NULL, 0, SNARL_DEFER_AFTER_GRACE);
}

SNARL_LIB unsigned int work_busy(struct work_struct *work)
{
	int state = snarl_defer_state(work);

	return (state & SNARL_DEFER_PENDING ? WORK_BUSY_PENDING : 0) | (state & SNARL_DEFER_RUNNING ? WORK_BUSY_RUNNING : 0);
}

SNARL_LIB bool flush_work(struct work_struct *work)
{
	snarl_might_sleep();
	return snarl_defer_wait(work, SETTLED);
}

SNARL_LIB bool flush_delayed_work(struct delayed_work *work)
{
	if (snarl_defer_cancel(&work->work))
		enqueue(WORK_CPU_UNBOUND, READ_ONCE(work->wq), &work->work, 0, 0);
	return flush_work(&work->work);
}

SNARL_LIB bool cancel_work_sync(struct work_struct *work)
{
	snarl_might_sleep();
	return cancel_and_wait(work);
}

SNARL_LIB void __flush_workqueue(struct workqueue_struct *queue)
{
	snarl_might_sleep();
	snarl_defer_wait(queue, SNARL_DEFER_QUEUE | SETTLED);
}

SNARL_LIB void drain_workqueue(struct workqueue_struct *queue)
{
	snarl_might_sleep();
	while (snarl_defer_wait(queue, SNARL_DEFER_QUEUE | SETTLED))
		;
}

SNARL_LIB void destroy_workqueue(struct workqueue_struct *queue)
{
	drain_workqueue(queue);
	snarl_free(queue);
}

SNARL_LIB bool cancel_work(struct work_struct *work) { return snarl_defer_cancel(work); }
SNARL_LIB bool cancel_delayed_work(struct delayed_work *work) { return snarl_defer_cancel(&work->work); }
SNARL_LIB bool cancel_delayed_work_sync(struct delayed_work *work) { return cancel_work_sync(&work->work); }
/* Named by every delayed_work's initialiser. The machine keeps the delay, so the timer is never armed. */
SNARL_LIB void delayed_work_timer_fn(struct timer_list *timer) {}
SNARL_LIB void __warn_flushing_systemwide_wq(void) {}

SNARL_LIB void tasklet_setup(struct tasklet_struct *tasklet, void (*callback)(struct tasklet_struct *))
{
	*tasklet = (struct tasklet_struct){ .use_callback = true, .callback = callback };
}

SNARL_LIB void tasklet_init(struct tasklet_struct *tasklet, void (*function)(unsigned long), unsigned long data)
{
	*tasklet = (struct tasklet_struct){ .func = function, .data = data };
}

static void run_tasklet(struct tasklet_struct *tasklet)
{
	smp_mb();
	if (atomic_read_acquire(&tasklet->count)) {
		snarl_defer(tasklet, run_tasklet, tasklet, NULL, duration(1), SNARL_DEFER_SOFTIRQ);
		return;
	}
	test_and_clear_bit(TASKLET_STATE_SCHED, &tasklet->state);
	if (tasklet->use_callback)
		tasklet->callback(tasklet);
	else
		tasklet->func(tasklet->data);
}

SNARL_LIB void __tasklet_schedule(struct tasklet_struct *tasklet)
{
	snarl_defer(tasklet, run_tasklet, tasklet, NULL, 0, SNARL_DEFER_SOFTIRQ);
}

SNARL_LIB void tasklet_kill(struct tasklet_struct *tasklet)
{
	while (snarl_defer_wait(tasklet, SETTLED))
		;
}

SNARL_LIB void __tasklet_hi_schedule(struct tasklet_struct *tasklet) { __tasklet_schedule(tasklet); }
SNARL_LIB void tasklet_unlock_wait(struct tasklet_struct *tasklet) { snarl_defer_wait(tasklet, SNARL_DEFER_RUNNING); }
SNARL_LIB void tasklet_unlock_spin_wait(struct tasklet_struct *tasklet) { tasklet_unlock_wait(tasklet); }
