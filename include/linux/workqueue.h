#ifndef _SNARL_LINUX_WORKQUEUE_H
#define _SNARL_LINUX_WORKQUEUE_H

#include <linux/atomic.h>
#include <linux/gfp.h>
#include <linux/timer.h>

#define WQ_UNBOUND 0x2
#define WQ_FREEZABLE 0x4
#define WQ_MEM_RECLAIM 0x8
#define WQ_HIGHPRI 0x10
#define WQ_CPU_INTENSIVE 0x20
#define WQ_SYSFS 0x40
#define WQ_POWER_EFFICIENT 0x80
#define WORK_CPU_UNBOUND (-1)

struct workqueue_struct {
	const char *__class;
	unsigned __flags;
};

struct work_struct;
typedef void (*work_func_t)(struct work_struct *work);

struct work_struct {
	work_func_t func;
	const char *__class;
	struct workqueue_struct *__queue;
};

struct delayed_work { struct work_struct work; };

#define __WORK_INITIALIZER(name, function) { (function), "(work_completion)(" #name ")" }
#define DECLARE_WORK(name, function) struct work_struct name = __WORK_INITIALIZER(name, function)
#define DECLARE_DELAYED_WORK(name, function) struct delayed_work name = { __WORK_INITIALIZER(name, function) }
#define INIT_WORK(item, function) \
	((void)(*(item) = (struct work_struct){ (function), __snarl_class_here("(work_completion)(" #item ")") }))
#define INIT_DELAYED_WORK(item, function) INIT_WORK(&(item)->work, function)
#define INIT_WORK_ONSTACK INIT_WORK
#define INIT_DEFERRABLE_WORK INIT_DELAYED_WORK
#define INIT_DELAYED_WORK_ONSTACK INIT_DELAYED_WORK
#define destroy_work_on_stack(item) ((void)(item))
#define to_delayed_work(item) container_of(item, struct delayed_work, work)

__weak struct workqueue_struct __snarl_system_queues[] = {
	{ "(wq_completion)events" }, { "(wq_completion)events_highpri" }, { "(wq_completion)events_long" },
	{ "(wq_completion)events_unbound" }, { "(wq_completion)events_freezable" }, { "(wq_completion)events_power_efficient" },
};
#define system_wq (&__snarl_system_queues[0])
#define system_highpri_wq (&__snarl_system_queues[1])
#define system_long_wq (&__snarl_system_queues[2])
#define system_unbound_wq (&__snarl_system_queues[3])
#define system_freezable_wq (&__snarl_system_queues[4])
#define system_power_efficient_wq (&__snarl_system_queues[5])

/* A queue with a `max_active` of 1 runs its items one at a time, in order. */
SNARL_INLINE struct workqueue_struct *__snarl_new_queue(const char *class, int max_active)
{
	struct workqueue_struct *queue = __snarl_kmalloc(sizeof(*queue), 0, GFP_KERNEL);

	if (queue)
		*queue = (struct workqueue_struct){ class, max_active == 1 ? SNARL_DEFER_ORDERED : 0 };
	return queue;
}
#define alloc_workqueue(name, flags, max_active, ...) __snarl_new_queue(__snarl_class_here("(wq_completion)" #name), max_active)
#define alloc_ordered_workqueue(name, flags, ...) alloc_workqueue(name, flags, 1)
#define create_singlethread_workqueue(name) alloc_workqueue(name, 0, 1)
#define create_freezable_workqueue(name) alloc_workqueue(name, 0, 1)
#define create_workqueue(name) alloc_workqueue(name, 0, 0)

static __maybe_unused void __snarl_run_work(struct work_struct *work)
{
	__snarl_peek_begin();
	work_func_t function = READ_ONCE(work->func);
	const char *class = work->__class, *queue_class = READ_ONCE(work->__queue)->__class;
	__auto_type freed = __snarl_peek_end(work);
	char token, queue_token;

	__snarl_pseudo_lock(&queue_token, queue_class);
	__snarl_pseudo_lock(&token, class);
	function(work);
	__snarl_pseudo_unlock(&token);
	__snarl_pseudo_unlock(&queue_token);
	__snarl_report_if_freed(freed);
}

/* Returns whether it was pending. */
SNARL_INLINE bool __snarl_queue(int cpu, struct workqueue_struct *queue, struct work_struct *work, unsigned long ticks, unsigned how)
{
	if (!READ_ONCE(work->func))
		snarl_fail("a work item was queued before INIT_WORK");
	how |= SNARL_DEFER_THREAD | SNARL_DEFER_ON_CPU(cpu) | (queue == system_wq ? 0 : queue->__flags);
	smp_store_mb(work->__queue, queue);
	return snarl_defer(work, __snarl_run_work, work, queue, (snarl_time)ticks * TICK_NSEC, how);
}

SNARL_INLINE bool queue_work_on(int cpu, struct workqueue_struct *queue, struct work_struct *work)
{
	return !__snarl_queue(cpu, queue, work, 0, 0);
}

SNARL_INLINE bool queue_delayed_work_on(int cpu, struct workqueue_struct *queue, struct delayed_work *item, unsigned long ticks)
{
	return !__snarl_queue(cpu, queue, &item->work, ticks, 0);
}

SNARL_INLINE bool mod_delayed_work_on(int cpu, struct workqueue_struct *queue, struct delayed_work *item, unsigned long ticks)
{
	return __snarl_queue(cpu, queue, &item->work, ticks, SNARL_DEFER_REARM);
}

#define queue_work(queue, work) queue_work_on(WORK_CPU_UNBOUND, queue, work)
#define queue_delayed_work(queue, item, ticks) queue_delayed_work_on(WORK_CPU_UNBOUND, queue, item, ticks)
#define mod_delayed_work(queue, item, ticks) mod_delayed_work_on(WORK_CPU_UNBOUND, queue, item, ticks)
#define schedule_work(work) queue_work(system_wq, work)
#define schedule_work_on(cpu, work) queue_work_on(cpu, system_wq, work)
#define schedule_delayed_work(item, ticks) queue_delayed_work(system_wq, item, ticks)
#define schedule_delayed_work_on(cpu, item, ticks) queue_delayed_work_on(cpu, system_wq, item, ticks)

SNARL_INLINE bool work_pending(struct work_struct *work) { return __snarl_pending(work); }
SNARL_INLINE unsigned work_busy(struct work_struct *work) { return snarl_defer_state(work); }
SNARL_INLINE bool cancel_work(struct work_struct *work) { return snarl_defer_cancel(work); }

SNARL_INLINE bool cancel_work_sync(struct work_struct *work)
{
	might_sleep();
	__snarl_pseudo_wait(work->__class);
	return __snarl_cancel_sync(work);
}

SNARL_INLINE bool flush_work(struct work_struct *work)
{
	might_sleep();
	__snarl_pseudo_wait(work->__class);
	return __snarl_flush(work);
}

SNARL_INLINE bool flush_delayed_work(struct delayed_work *item)
{
	bool pending = cancel_work(&item->work);

	if (pending)
		queue_work(READ_ONCE(item->work.__queue), &item->work);
	return flush_work(&item->work) || pending;
}

#define delayed_work_pending(item) work_pending(&(item)->work)
#define cancel_delayed_work(item) cancel_work(&(item)->work)
#define cancel_delayed_work_sync(item) cancel_work_sync(&(item)->work)

SNARL_INLINE bool __snarl_flush_queue(struct workqueue_struct *queue)
{
	might_sleep();
	__snarl_pseudo_wait(queue->__class);
	return snarl_defer_wait(queue, SNARL_DEFER_QUEUE | SNARL_DEFER_PENDING | SNARL_DEFER_RUNNING);
}
#define flush_workqueue(queue) ((void)__snarl_flush_queue(queue))
#define flush_scheduled_work() flush_workqueue(system_wq)

SNARL_INLINE void drain_workqueue(struct workqueue_struct *queue)
{
	while (__snarl_flush_queue(queue))
		;
}

SNARL_INLINE void destroy_workqueue(struct workqueue_struct *queue)
{
	drain_workqueue(queue);
	kfree(queue);
}

#endif
