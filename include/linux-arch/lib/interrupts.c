/* What runs as a hard interrupt: high-resolution timers, calls on other CPUs and irq_work. */
#include <linux/hrtimer.h>
#include <linux/irq_work.h>
#include <linux/smp.h>
#include "deferred.h"

/* Every clock is the machine's. */
static struct hrtimer_clock_base clock = { .get_time = ktime_get };

static void expire(struct hrtimer *timer);

static void arm(struct hrtimer *timer, ktime_t expires, unsigned int flags)
{
	flags |= timer->is_soft ? SNARL_DEFER_SOFTIRQ : SNARL_DEFER_HARDIRQ;
	snarl_defer(timer, expire, timer, NULL, max_t(ktime_t, expires - ktime_get(), 0), flags);
}

static void set_expiry(struct hrtimer *timer, ktime_t expires)
{
	WRITE_ONCE(timer->node.expires, expires);
	WRITE_ONCE(timer->_softexpires, expires);
}

static void expire(struct hrtimer *timer)
{
	if (timer->function(timer) == HRTIMER_RESTART)
		arm(timer, READ_ONCE(timer->node.expires), 0);
}

SNARL_LIB void hrtimer_init(struct hrtimer *timer, clockid_t id, enum hrtimer_mode mode)
{
	*timer = (struct hrtimer){ .base = &clock, .is_soft = !!(mode & HRTIMER_MODE_SOFT) };
}

SNARL_LIB void hrtimer_start_range_ns(struct hrtimer *timer, ktime_t when, u64 slack, const enum hrtimer_mode mode)
{
	if (mode & HRTIMER_MODE_REL)
		when += ktime_get();
	set_expiry(timer, when);
	arm(timer, when, SNARL_DEFER_REARM);
}

SNARL_LIB u64 hrtimer_forward(struct hrtimer *timer, ktime_t now, ktime_t interval)
{
	ktime_t expires = READ_ONCE(timer->node.expires);
	u64 missed;

	if (now < expires)
		return 0;
	interval = max_t(ktime_t, interval, 1);
	missed = (now - expires) / interval + 1;
	set_expiry(timer, expires + missed * interval);
	return missed;
}

SNARL_LIB int hrtimer_try_to_cancel(struct hrtimer *timer)
{
	return snarl_defer_state(timer) & SNARL_DEFER_RUNNING ? -1 : cancel_and_wait(timer);
}

SNARL_LIB int hrtimer_cancel(struct hrtimer *timer) { return cancel_and_wait(timer); }
SNARL_LIB bool hrtimer_active(const struct hrtimer *timer) { return snarl_defer_state(timer); }

/* A caller that does not wait needs a key that outlives it, so the call takes one from the heap. */
struct call {
	smp_call_func_t function;
	void *info;
};

static void answer(struct call *call)
{
	call->function(call->info);
}

SNARL_LIB int smp_call_function_single(int cpu, smp_call_func_t function, void *info, int wait)
{
	struct call *call = snarl_alloc(sizeof(*call), 0, 0);

	if ((unsigned int)cpu >= snarl_cpu_count() || !call)
		return -ENXIO;
	*call = (struct call){ function, info };
	if (cpu == get_cpu()) {
		int on = snarl_irq_set(0);

		answer(call);
		snarl_irq_set(on);
	} else {
		snarl_defer(call, answer, call, NULL, 0, SNARL_DEFER_HARDIRQ | SNARL_DEFER_ON_CPU(cpu));
		if (wait)
			snarl_defer_wait(call, SETTLED);
	}
	put_cpu();
	return 0;
}

SNARL_LIB void on_each_cpu_cond_mask(smp_cond_func_t wanted, smp_call_func_t function, void *info, bool wait, const struct cpumask *mask)
{
	preempt_disable();
	for (int cpu = 0; cpu < snarl_cpu_count(); cpu++)
		if (cpumask_test_cpu(cpu, mask) && (!wanted || wanted(cpu, info)))
			smp_call_function_single(cpu, function, info, wait);
	preempt_enable();
}

static bool is_another(int cpu, void *info)
{
	return cpu != smp_processor_id();
}

SNARL_LIB void smp_call_function_many(const struct cpumask *mask, smp_call_func_t function, void *info, bool wait)
{
	on_each_cpu_cond_mask(is_another, function, info, wait, mask);
}

SNARL_LIB void smp_call_function(smp_call_func_t function, void *info, int wait)
{
	smp_call_function_many(cpu_online_mask, function, info, wait);
}

SNARL_LIB bool irq_work_queue_on(struct irq_work *work, int cpu)
{
	return !snarl_defer(work, work->func, work, NULL, 0, SNARL_DEFER_HARDIRQ | SNARL_DEFER_ON_CPU(cpu));
}

SNARL_LIB bool irq_work_queue(struct irq_work *work) { return irq_work_queue_on(work, snarl_cpu()); }
SNARL_LIB void irq_work_sync(struct irq_work *work) { snarl_defer_wait(work, SETTLED); }
