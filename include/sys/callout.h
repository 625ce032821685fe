/* Callouts run in a thread, so they may take mutexes, but they may not sleep. See lib/bsd-callout.c. */
#ifndef _SNARL_SYS_CALLOUT_H
#define _SNARL_SYS_CALLOUT_H

#include <sys/systm.h>

#define CALLOUT_MPSAFE 0x8
#define CALLOUT_RETURNUNLOCKED 0x10
#define CALLOUT_SHAREDLOCK 0x20

typedef void callout_func_t(void *argument);

struct callout {
	callout_func_t *c_func;
	void *c_arg;
	struct lock_object *c_lock;
	int __options;
	/* Due: neither stopped nor begun since it was last reset. */
	bool __due, __active;
};

SNARL_INLINE void _callout_init_lock(struct callout *callout, struct lock_object *lock, int options)
{
	*callout = (struct callout){ .c_lock = lock, .__options = options };
}
#define callout_init(callout, mpsafe) _callout_init_lock(callout, NULL, 0)
#define callout_init_mtx(callout, lock, options) _callout_init_lock(callout, (struct lock_object *)(lock), options)
#define callout_init_rw callout_init_mtx

/* These return 1 if they cancelled a call. The last two return 0 if one is running, and otherwise -1. */
int callout_reset(struct callout *callout, int timeout, callout_func_t *function, void *argument);
int callout_schedule(struct callout *callout, int timeout);
int callout_stop(struct callout *callout);
int callout_drain(struct callout *callout);
#define callout_reset_curcpu callout_reset
#define callout_reset_on(callout, timeout, function, argument, cpu) callout_reset(callout, timeout, function, argument)

#define callout_pending(callout) (snarl_defer_state(callout) & SNARL_DEFER_PENDING)
#define callout_active(callout) atomic_load_bool(&(callout)->__active)
#define callout_deactivate(callout) atomic_store_bool(&(callout)->__active, false)

#endif
