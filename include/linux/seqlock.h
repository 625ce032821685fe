/* Sequence counts. A reader's plain reads are expected to race, so no detector looks at them. */
#ifndef _SNARL_LINUX_SEQLOCK_H
#define _SNARL_LINUX_SEQLOCK_H

#include <linux/mutex.h>
#include <linux/spinlock.h>

typedef struct seqcount {
	unsigned sequence;
} seqcount_t, seqcount_latch_t, seqcount_spinlock_t, seqcount_raw_spinlock_t, seqcount_rwlock_t, seqcount_mutex_t;

typedef struct {
	spinlock_t lock;
	seqcount_t seqcount;
} seqlock_t;

#define SEQCNT_ZERO(name) { 0 }
#define SEQCNT_LATCH_ZERO(name) { 0 }
#define __SEQLOCK_UNLOCKED(name) { { 0 } }
#define DEFINE_SEQLOCK(name) seqlock_t name = __SEQLOCK_UNLOCKED(name)
#define seqcount_init(s) ((void)((s)->sequence = 0))
#define seqcount_latch_init(s) seqcount_init(s)
#define seqlock_init(s) do { spin_lock_init(&(s)->lock); seqcount_init(&(s)->seqcount); } while (0)
#define SEQCNT_SPINLOCK_ZERO(name, lock) { 0 }
#define seqcount_spinlock_init(s, lock) seqcount_init(s)
#define SEQCNT_RAW_SPINLOCK_ZERO(name, lock) { 0 }
#define seqcount_raw_spinlock_init(s, lock) seqcount_init(s)
#define SEQCNT_RWLOCK_ZERO(name, lock) { 0 }
#define seqcount_rwlock_init(s, lock) seqcount_init(s)
#define SEQCNT_MUTEX_ZERO(name, lock) { 0 }
#define seqcount_mutex_init(s, lock) seqcount_init(s)

SNARL_INLINE unsigned __read_seqcount_begin(const seqcount_t *s)
{
	unsigned start = smp_cond_load_relaxed(&s->sequence, !(VAL & 1));

	snarl_speculative_reads(1);
	return start;
}

SNARL_INLINE unsigned read_seqcount_begin(const seqcount_t *s)
{
	unsigned start = __read_seqcount_begin(s);

	smp_rmb();
	return start;
}

SNARL_INLINE unsigned raw_read_seqcount(const seqcount_t *s)
{
	unsigned start = READ_ONCE(s->sequence);

	smp_rmb();
	snarl_speculative_reads(1);
	return start;
}

SNARL_INLINE int __read_seqcount_retry(const seqcount_t *s, unsigned start)
{
	snarl_speculative_reads(-1);
	return READ_ONCE(s->sequence) != start;
}

SNARL_INLINE int read_seqcount_retry(const seqcount_t *s, unsigned start)
{
	smp_rmb();
	return __read_seqcount_retry(s, start);
}

#define raw_read_seqcount_begin read_seqcount_begin
#define raw_seqcount_begin(s) (raw_read_seqcount(s) & ~1U)
#define raw_read_seqcount_latch raw_read_seqcount
#define read_seqcount_latch raw_read_seqcount
#define read_seqcount_latch_retry read_seqcount_retry
#define raw_read_seqcount_latch_retry read_seqcount_retry

/* Not atomic: writers must exclude each other, and the plain read shows it when they do not. */
#define __snarl_advance(s, by) WRITE_ONCE((s)->sequence, (s)->sequence + (by))

SNARL_INLINE void write_seqcount_begin(seqcount_t *s) { __snarl_advance(s, 1); smp_wmb(); }
SNARL_INLINE void write_seqcount_end(seqcount_t *s) { smp_wmb(); __snarl_advance(s, 1); }
SNARL_INLINE void write_seqcount_invalidate(seqcount_t *s) { smp_wmb(); __snarl_advance(s, 2); }
SNARL_INLINE void raw_write_seqcount_barrier(seqcount_t *s) { write_seqcount_begin(s); __snarl_advance(s, 1); }
SNARL_INLINE void raw_write_seqcount_latch(seqcount_t *s) { smp_wmb(); write_seqcount_begin(s); }
#define write_seqcount_begin_nested(s, subclass) write_seqcount_begin(s)
#define raw_write_seqcount_begin write_seqcount_begin
#define raw_write_seqcount_end write_seqcount_end

SNARL_INLINE unsigned read_seqbegin(const seqlock_t *s) { return read_seqcount_begin(&s->seqcount); }
SNARL_INLINE unsigned read_seqretry(const seqlock_t *s, unsigned start) { return read_seqcount_retry(&s->seqcount, start); }

#define __SNARL_SEQLOCK(form) \
	SNARL_INLINE void write_seqlock##form(seqlock_t *s) { spin_lock##form(&s->lock); write_seqcount_begin(&s->seqcount); } \
	SNARL_INLINE void write_sequnlock##form(seqlock_t *s) { write_seqcount_end(&s->seqcount); spin_unlock##form(&s->lock); } \
	SNARL_INLINE void read_seqlock_excl##form(seqlock_t *s) { spin_lock##form(&s->lock); } \
	SNARL_INLINE void read_sequnlock_excl##form(seqlock_t *s) { spin_unlock##form(&s->lock); }
__SNARL_SEQLOCK()
__SNARL_SEQLOCK(_irq)
__SNARL_SEQLOCK(_bh)

#define write_seqlock_irqsave(s, flags) (local_irq_save(flags), write_seqlock(s))
#define write_sequnlock_irqrestore(s, flags) (write_sequnlock(s), local_irq_restore(flags))
#define read_seqlock_excl_irqsave(s, flags) (local_irq_save(flags), read_seqlock_excl(s))
#define read_sequnlock_excl_irqrestore(s, flags) (read_sequnlock_excl(s), local_irq_restore(flags))

/* An even `*pass` reads optimistically, an odd one under the lock. */
SNARL_INLINE void read_seqbegin_or_lock(seqlock_t *s, int *pass)
{
	if (*pass & 1)
		read_seqlock_excl(s);
	else
		*pass = read_seqbegin(s);
}

SNARL_INLINE int need_seqretry(seqlock_t *s, int pass) { return !(pass & 1) && read_seqretry(s, pass); }

SNARL_INLINE void done_seqretry(seqlock_t *s, int pass)
{
	if (pass & 1)
		read_sequnlock_excl(s);
}

#endif
