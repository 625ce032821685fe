#ifndef _SNARL_LINUX_KCSAN_CHECKS_H
#define _SNARL_LINUX_KCSAN_CHECKS_H

#include <linux/compiler.h>

#define kcsan_disable_current() snarl_ignore_races(1)
#define kcsan_enable_current() snarl_ignore_races(-1)
#define kcsan_nestable_atomic_begin() snarl_ignore_races(1)
#define kcsan_nestable_atomic_end() snarl_ignore_races(-1)

#define ASSERT_EXCLUSIVE_WRITER(x) snarl_assert_exclusive(&(x), sizeof(x), SNARL_EXCLUSIVE_WRITER, 0)
#define ASSERT_EXCLUSIVE_ACCESS(x) snarl_assert_exclusive(&(x), sizeof(x), SNARL_EXCLUSIVE_ACCESS, 0)
#define ASSERT_EXCLUSIVE_BITS(x, mask) snarl_assert_exclusive(&(x), sizeof(x), SNARL_EXCLUSIVE_WRITER, (mask))

struct __snarl_claim {
	const volatile void *address;
	unsigned size, flags;
};

SNARL_INLINE struct __snarl_claim __snarl_claim_begin(const volatile void *address, unsigned size, unsigned flags)
{
	snarl_assert_exclusive(address, size, flags | SNARL_EXCLUSIVE_BEGIN, 0);
	return (struct __snarl_claim){ address, size, flags };
}

SNARL_INLINE void __snarl_claim_end(struct __snarl_claim *claim)
{
	snarl_assert_exclusive(claim->address, claim->size, claim->flags | SNARL_EXCLUSIVE_END, 0);
}

#define __snarl_claim_scope(x, flags) \
	struct __snarl_claim __UNIQUE_ID(claim) __cleanup(__snarl_claim_end) = __snarl_claim_begin(&(x), sizeof(x), flags)
#define ASSERT_EXCLUSIVE_WRITER_SCOPED(x) __snarl_claim_scope(x, SNARL_EXCLUSIVE_WRITER)
#define ASSERT_EXCLUSIVE_ACCESS_SCOPED(x) __snarl_claim_scope(x, SNARL_EXCLUSIVE_ACCESS)

#endif
