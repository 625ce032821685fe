#include <port/deferred.h>
#include <sys/callout.h>

/* Each callout's fields are under a lock of their own, at an address that is not its key. */
static void lock_fields(struct callout *callout) { __snarl_inner_lock(&callout->c_arg); }
static void unlock_fields(struct callout *callout) { __snarl_inner_unlock(&callout->c_arg); }

/* While it waited for its lock, the callout may have been stopped, or reset for a later time. */
static void softclock(struct callout *callout)
{
	__snarl_peek_begin();
	struct lock_object *lock = callout->c_lock;
	int options = callout->__options;
	unsigned how = options & CALLOUT_SHAREDLOCK ? SNARL_LOCK_SHARED : 0;
	callout_func_t *function;
	void *argument;
	char no_sleeping;
	bool runs;

	if (lock)
		__snarl_bsd_lock(lock, how);
	lock_fields(callout);
	runs = callout->__due && !callout_pending(callout);
	if (runs)
		callout->__due = false;
	function = callout->c_func;
	argument = callout->c_arg;
	unlock_fields(callout);
	__auto_type freed = __snarl_peek_end(callout);

	if (runs) {
		snarl_lock_init(&no_sleeping, 0, "(a callout is running)");
		snarl_lock(&no_sleeping, SNARL_LOCK_ANNOTATION | SNARL_LOCK_NO_SLEEP | SNARL_LOCK_NO_ORDER);
		function(argument);
		__snarl_pseudo_unlock(&no_sleeping);
	}
	__snarl_report_if_freed(freed);
	if (lock && !(runs && (options & CALLOUT_RETURNUNLOCKED)))
		__snarl_bsd_unlock(lock, how);
}

/* With no function, it keeps the last one and its argument. */
SNARL_LIB int callout_reset(struct callout *callout, int timeout, callout_func_t *function, void *argument)
{
	bool was_due;

	lock_fields(callout);
	was_due = callout->__due;
	callout->__due = true;
	atomic_store_bool(&callout->__active, true);
	if (function) {
		callout->c_func = function;
		callout->c_arg = argument;
	}
	snarl_defer(callout, softclock, callout, 0, __snarl_timeout(timeout ?: 1), SNARL_DEFER_THREAD | SNARL_DEFER_REARM);
	unlock_fields(callout);
	return was_due;
}

SNARL_LIB int callout_schedule(struct callout *callout, int timeout) { return callout_reset(callout, timeout, NULL, NULL); }

static int stop(struct callout *callout)
{
	bool was_due, is_running;

	lock_fields(callout);
	was_due = callout->__due;
	callout->__due = false;
	callout_deactivate(callout);
	snarl_defer_cancel(callout);
	is_running = snarl_defer_state(callout);
	unlock_fields(callout);
	/* With no lock of the target's to wait for, a call that has begun cannot be taken back. */
	if (is_running && !(was_due && callout->c_lock))
		return 0;
	return was_due ? 1 : -1;
}

SNARL_LIB int callout_stop(struct callout *callout)
{
	if (callout->c_lock)
		snarl_assert_held(callout->c_lock, LA_LOCKED);
	return stop(callout);
}

SNARL_LIB int callout_drain(struct callout *callout)
{
	int result;

	__snarl_may_sleep_long();
	result = stop(callout);
	/* A running call may reset the callout. */
	if (snarl_defer_state(callout)) {
		__snarl_cancel_sync(callout);
		stop(callout);
	}
	return result;
}
