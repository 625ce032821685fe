#ifndef _SNARL_LINUX_TIMER_H
#define _SNARL_LINUX_TIMER_H

#include <linux/jiffies.h>
#include <linux/lockdep.h>
#include <port/deferred.h>

#define TIMER_DEFERRABLE 0x1
#define TIMER_PINNED 0x2
#define TIMER_IRQSAFE 0x4

struct timer_list {
	unsigned long expires;
	void (*function)(struct timer_list *timer);
	u32 flags;
	const char *__class;
};

#define DEFINE_TIMER(name, callback) struct timer_list name = { .function = (callback), .__class = "(" #name ")" }
#define timer_setup(timer, callback, options) \
	((void)(*(timer) = (struct timer_list){ 0, (callback), (options), __snarl_class_here("(" #timer ")") }))
#define timer_setup_on_stack timer_setup
#define destroy_timer_on_stack(timer) ((void)(timer))
#define from_timer(variable, timer, member) container_of(timer, __typeof__(*variable), member)
#define timer_container_of from_timer

static __maybe_unused void __snarl_run_timer(struct timer_list *timer)
{
	__snarl_peek_begin();
	void (*function)(struct timer_list *) = READ_ONCE(timer->function);
	const char *class = timer->__class;
	__auto_type freed = __snarl_peek_end(timer);
	char token;

	if (!function)
		return;
	__snarl_pseudo_lock(&token, class);
	function(timer);
	__snarl_pseudo_unlock(&token);
	__snarl_report_if_freed(freed);
}

SNARL_INLINE int __snarl_arm_timer(struct timer_list *timer, unsigned long expires, unsigned how)
{
	u32 flags = timer->flags;
	long ticks = expires - jiffies;

	if (!READ_ONCE(timer->function))
		return 0;
	if (flags & TIMER_IRQSAFE)
		how |= SNARL_DEFER_HARDIRQ;
	if ((flags & TIMER_PINNED) && how < SNARL_DEFER_ON_CPU(0))
		how |= SNARL_DEFER_ON_CPU(snarl_cpu());
	data_race(timer->expires = expires);
	return snarl_defer(timer, __snarl_run_timer, timer, 0, (snarl_time)(ticks > 0 ? ticks : 0) * TICK_NSEC, how);
}

SNARL_INLINE int timer_pending(const struct timer_list *timer) { return __snarl_pending(timer); }
SNARL_INLINE int mod_timer(struct timer_list *timer, unsigned long expires) { return __snarl_arm_timer(timer, expires, SNARL_DEFER_REARM); }
SNARL_INLINE int mod_timer_pending(struct timer_list *timer, unsigned long expires) { return timer_pending(timer) && mod_timer(timer, expires); }

SNARL_INLINE int timer_reduce(struct timer_list *timer, unsigned long expires)
{
	return (timer_pending(timer) && time_before_eq(data_race(timer->expires), expires)) || mod_timer(timer, expires);
}

SNARL_INLINE void __snarl_add_timer(struct timer_list *timer, unsigned how)
{
	if (__snarl_arm_timer(timer, data_race(timer->expires), how))
		snarl_warn("add_timer: the timer is already pending");
}
#define add_timer(timer) __snarl_add_timer(timer, 0)
#define add_timer_on(timer, cpu) __snarl_add_timer(timer, SNARL_DEFER_ON_CPU(cpu))

SNARL_INLINE int del_timer(struct timer_list *timer) { return snarl_defer_cancel(timer); }

SNARL_INLINE int try_to_del_timer_sync(struct timer_list *timer)
{
	return snarl_defer_state(timer) & SNARL_DEFER_RUNNING ? -1 : __snarl_cancel_sync(timer);
}

SNARL_INLINE int del_timer_sync(struct timer_list *timer)
{
	const char *class = timer->__class;
	/* With interrupts off, so that the pseudo-lock does not count as softirq-unsafe. */
	int enabled = snarl_irq_set(0);

	__snarl_pseudo_wait(class);
	snarl_irq_set(enabled);
	if (in_hardirq() && !(timer->flags & TIMER_IRQSAFE))
		snarl_warn("del_timer_sync in a hard interrupt");
	return __snarl_cancel_sync(timer);
}

#define timer_delete del_timer
#define timer_delete_sync del_timer_sync

SNARL_INLINE int timer_shutdown(struct timer_list *timer) { smp_store_mb(timer->function, NULL); return del_timer(timer); }
SNARL_INLINE int timer_shutdown_sync(struct timer_list *timer) { smp_store_mb(timer->function, NULL); return del_timer_sync(timer); }

#endif
