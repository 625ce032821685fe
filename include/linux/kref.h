#ifndef _SNARL_LINUX_KREF_H
#define _SNARL_LINUX_KREF_H

#include <linux/refcount.h>

struct kref { refcount_t refcount; };

#define KREF_INIT(n) { REFCOUNT_INIT(n) }

SNARL_INLINE void kref_init(struct kref *kref) { refcount_set(&kref->refcount, 1); }
SNARL_INLINE unsigned kref_read(const struct kref *kref) { return refcount_read(&kref->refcount); }
SNARL_INLINE void kref_get(struct kref *kref) { refcount_inc(&kref->refcount); }
SNARL_INLINE int kref_get_unless_zero(struct kref *kref) { return refcount_inc_not_zero(&kref->refcount); }

SNARL_INLINE int kref_put(struct kref *kref, void (*release)(struct kref *kref))
{
	return refcount_dec_and_test(&kref->refcount) && (release(kref), 1);
}

/* In these two, `release` drops the lock. */
SNARL_INLINE int kref_put_mutex(struct kref *kref, void (*release)(struct kref *kref), struct mutex *lock)
{
	return refcount_dec_and_mutex_lock(&kref->refcount, lock) && (release(kref), 1);
}

SNARL_INLINE int kref_put_lock(struct kref *kref, void (*release)(struct kref *kref), spinlock_t *lock)
{
	return refcount_dec_and_lock(&kref->refcount, lock) && (release(kref), 1);
}

#endif
