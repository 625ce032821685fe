#define SETTLED (SNARL_DEFER_PENDING | SNARL_DEFER_RUNNING)

/* Goes round again if the running call queued itself. */
static bool cancel_and_wait(const void *key)
{
	bool was_pending = false;

	do {
		was_pending |= snarl_defer_cancel(key);
	} while (snarl_defer_wait(key, SNARL_DEFER_RUNNING));
	return snarl_defer_cancel(key) || was_pending;
}
