#ifndef _SNARL_LINUX_KTIME_H
#define _SNARL_LINUX_KTIME_H

#include <linux/jiffies.h>

#define KTIME_MAX __LONG_LONG_MAX__
#define ktime_get() ((ktime_t)snarl_now())
#define ktime_get_real() ktime_get()
#define ktime_get_boottime() ktime_get()
#define ktime_get_ns() ((u64)ktime_get())
#define ktime_get_real_ns() ktime_get_ns()
#define ktime_get_seconds() (ktime_get() / NSEC_PER_SEC)
#define sched_clock() ktime_get_ns()
#define local_clock() ktime_get_ns()

#define ktime_set(seconds, ns) ((ktime_t)(seconds) * NSEC_PER_SEC + (ns))
#define ns_to_ktime(ns) ((ktime_t)(ns))
#define ms_to_ktime(ms) ((ktime_t)(ms) * NSEC_PER_MSEC)
#define ktime_to_ns(t) ((s64)(t))
#define ktime_to_us(t) ((s64)(t) / NSEC_PER_USEC)
#define ktime_to_ms(t) ((s64)(t) / NSEC_PER_MSEC)
#define ktime_add(a, b) ((a) + (b))
#define ktime_sub(a, b) ((a) - (b))
#define ktime_add_ns(t, ns) ((t) + (ns))
#define ktime_add_us(t, us) ((t) + (ktime_t)(us) * NSEC_PER_USEC)
#define ktime_add_ms(t, ms) ((t) + ms_to_ktime(ms))
#define ktime_us_delta(later, earlier) ktime_to_us((later) - (earlier))
#define ktime_ms_delta(later, earlier) ktime_to_ms((later) - (earlier))
#define ktime_after(a, b) ((a) > (b))
#define ktime_before(a, b) ((a) < (b))

SNARL_INLINE int ktime_compare(ktime_t a, ktime_t b) { return (a > b) - (a < b); }

#endif
