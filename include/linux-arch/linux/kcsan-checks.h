/* KCSAN's annotations, told to Snarl's detectors. */
#ifndef SNARL_LINUX_KCSAN_CHECKS_H
#define SNARL_LINUX_KCSAN_CHECKS_H

#include_next <linux/kcsan-checks.h>
#include <snarl.h>

#define kcsan_disable_current() snarl_ignore_races(1)
#define kcsan_enable_current() snarl_ignore_races(-1)
#define kcsan_enable_current_nowarn kcsan_enable_current
#undef __kcsan_disable_current
#undef __kcsan_enable_current
#define __kcsan_disable_current kcsan_disable_current
#define __kcsan_enable_current kcsan_enable_current
#define kcsan_nestable_atomic_begin kcsan_disable_current
#define kcsan_nestable_atomic_end kcsan_enable_current
/* Sequence counts open a read section with a count, and close it with 0. */
#define kcsan_atomic_next(count) snarl_speculative_reads((count) ? 1 : -1)

struct snarl_exclusive_scope {
	const volatile void *address;
	unsigned int size, flags;
};

SNARL_INLINE void __snarl_end_exclusive(struct snarl_exclusive_scope *scope)
{
	snarl_assert_exclusive(scope->address, scope->size, scope->flags | SNARL_EXCLUSIVE_END, 0);
}

#undef ASSERT_EXCLUSIVE_WRITER
#undef ASSERT_EXCLUSIVE_ACCESS
#undef ASSERT_EXCLUSIVE_BITS
#undef __ASSERT_EXCLUSIVE_SCOPED
#define ASSERT_EXCLUSIVE_WRITER(var) snarl_assert_exclusive(&(var), sizeof(var), SNARL_EXCLUSIVE_WRITER, 0)
#define ASSERT_EXCLUSIVE_ACCESS(var) snarl_assert_exclusive(&(var), sizeof(var), SNARL_EXCLUSIVE_ACCESS, 0)
#define ASSERT_EXCLUSIVE_BITS(var, mask) snarl_assert_exclusive(&(var), sizeof(var), SNARL_EXCLUSIVE_WRITER, mask)
#define __ASSERT_EXCLUSIVE_SCOPED(var, type, id)                                                                  \
	struct snarl_exclusive_scope __kcsan_scoped_name(id, _) __attribute__((__cleanup__(__snarl_end_exclusive))) = { \
		(snarl_assert_exclusive(&(var), sizeof(var), ((type) & KCSAN_ACCESS_WRITE) | SNARL_EXCLUSIVE_BEGIN, 0), \
		 &(var)),                                                                                         \
		sizeof(var), (type) & KCSAN_ACCESS_WRITE                                                          \
	}

#endif
