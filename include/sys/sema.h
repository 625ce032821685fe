#ifndef _SNARL_SYS_SEMA_H
#define _SNARL_SYS_SEMA_H

#include <sys/systm.h>

struct sema { unsigned __count; };

SNARL_INLINE void sema_init(struct sema *sema, int value, const char *description) { sema->__count = value; }
SNARL_INLINE void sema_destroy(struct sema *sema) {}
SNARL_INLINE void sema_post(struct sema *sema) { __snarl_count_give(&sema->__count); }
SNARL_INLINE int sema_trywait(struct sema *sema) { return __snarl_count_try(&sema->__count); }
SNARL_INLINE int sema_value(struct sema *sema) { return atomic_load_int(&sema->__count); }

SNARL_INLINE int sema_timedwait(struct sema *sema, int timeout)
{
	__snarl_may_sleep_long();
	return __snarl_sleep_error(__snarl_count_take(&sema->__count, 0, __snarl_deadline(__snarl_timeout(timeout))));
}

SNARL_INLINE void sema_wait(struct sema *sema) { sema_timedwait(sema, 0); }

#endif
