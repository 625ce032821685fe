/* What every file of a BSD kernel uses, under FreeBSD's names. <sys/param.h> and <sys/types.h> are the C library's. */
#ifndef _SNARL_SYS_SYSTM_H
#define _SNARL_SYS_SYSTM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <sys/types.h>
#include <machine/atomic.h>
#include <port/bsd-sleep.h>
#include <port/print.h>
#include <port/user.h>

typedef unsigned char u_char;
typedef unsigned short u_short;
typedef unsigned u_int;
typedef unsigned long u_long;

#define nitems(array) (sizeof(array) / sizeof((array)[0]))
#define __containerof(pointer, type, member) ((type *)((char *)(pointer) - offsetof(type, member)))
#define __predict_true(x) __builtin_expect(!!(x), 1)
#define __predict_false(x) __builtin_expect(!!(x), 0)
#define __compiler_membar() __asm__ __volatile__("" ::: "memory")
#ifndef __unused
#define __unused __attribute__((__unused__))
#endif

int printf(const char *format, ...);
int snprintf(char *buffer, size_t size, const char *format, ...);
#define panic(...) (__snarl_print(__VA_ARGS__), snarl_fail("panic(" #__VA_ARGS__ ")"))
#define KASSERT(condition, ...) \
	((condition) ? (void)0 : (__VA_OPT__(__snarl_print __VA_ARGS__,) snarl_fail("KASSERT(" #condition ")")))
#define MPASS(condition) ((condition) ? (void)0 : snarl_fail("MPASS(" #condition ")"))
#define CTASSERT(condition) _Static_assert(condition, #condition)

#define bzero(block, size) ((void)memset(block, 0, size))
#define bcopy(from, to, size) ((void)memmove(to, from, size))

/* Either may fault a page in, which is an unbounded sleep. */
SNARL_INLINE int copyin(const void *from, void *to, size_t size)
{
	__snarl_may_sleep_long();
	return __snarl_copy_in(to, from, size) ? EFAULT : 0;
}

SNARL_INLINE int copyout(const void *from, void *to, size_t size)
{
	__snarl_may_sleep_long();
	return __snarl_copy_out(to, from, size) ? EFAULT : 0;
}

#define MAXCPU SNARL_MAX_CPUS
#define mp_ncpus snarl_cpu_count()
#define curcpu snarl_cpu()
#define CPU_FOREACH(cpu) for ((cpu) = 0; (int)(cpu) < mp_ncpus; (cpu)++)
#define critical_enter() snarl_preempt_disable(1)
#define critical_exit() snarl_preempt_disable(-1)
#define sched_pin() snarl_migrate_disable(1)
#define sched_unpin() snarl_migrate_disable(-1)
#define intr_disable() snarl_irq_set(0)
#define intr_restore(enabled) ((void)snarl_irq_set(enabled))
#define cpu_spinwait() snarl_yield()
#define kern_yield(priority) snarl_yield()
#define DELAY(microseconds) snarl_delay((microseconds) * 1e3)

/* A thread has no fields here: the pointer only tells one from another. */
struct thread;
#define curthread ((struct thread *)snarl_self())

/* Priorities are ignored, but for their two flags. */
#define PVM 84
#define PRIBIO 92
#define PZERO 100
#define PSOCK 104
#define PWAIT 108
#define PPAUSE 116
#define PUSER 120
#define PCATCH 0x100
#define PDROP 0x200

SNARL_INLINE int _sleep(const void *channel, struct lock_object *lock, int priority, const char *message, int timeout)
{
	return __snarl_sleep_on(channel, lock, priority & PCATCH ? SNARL_WAIT_INTERRUPTIBLE : 0, timeout, !(priority & PDROP));
}

#define msleep(channel, lock, priority, message, timeout) \
	_sleep(channel, (struct lock_object *)(lock), priority, message, timeout)
#define msleep_spin(channel, lock, message, timeout) msleep(channel, lock, 0, message, timeout)
#define mtx_sleep msleep
#define rw_sleep msleep
#define sx_sleep msleep
#define tsleep(channel, priority, message, timeout) msleep(channel, NULL, priority, message, timeout)

/* A channel is only a number, so its memory may be gone. */
SNARL_INLINE void wakeup(const void *channel) { __snarl_wake_late(channel, SNARL_WAKE_ALL); }
SNARL_INLINE void wakeup_one(const void *channel) { __snarl_wake_late(channel, 1); }

/* <unistd.h> has a pause too. */
SNARL_INLINE __attribute__((__overloadable__)) int pause(const char *message, int timeout)
{
	__snarl_sleep_until(__snarl_deadline(__snarl_timeout(timeout > 0 ? timeout : 1)), 0);
	return EWOULDBLOCK;
}

#endif
