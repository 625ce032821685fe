#ifndef _SNARL_LINUX_BITOPS_H
#define _SNARL_LINUX_BITOPS_H

#include <linux/compiler.h>

#define BIT(n) (1UL << (n))
#define BIT_ULL(n) (1ULL << (n))
#define BIT_MASK(n) (1UL << ((n) % BITS_PER_LONG))
#define BIT_WORD(n) ((n) / BITS_PER_LONG)
#define BITS_PER_TYPE(type) (sizeof(type) * BITS_PER_BYTE)
#define GENMASK(high, low) ((~0UL << (low)) & (~0UL >> (BITS_PER_LONG - 1 - (high))))
#define GENMASK_ULL(high, low) ((~0ULL << (low)) & (~0ULL >> (63 - (high))))

/* The forms that start with two underscores are plain accesses, and race as such. */
#define __SNARL_BIT_OP(name, op, operator, operand) \
	SNARL_INLINE void name##_bit(unsigned long n, volatile unsigned long *map) \
	{ \
		__atomic_fetch_##op(map + BIT_WORD(n), operand, __ATOMIC_RELAXED); \
	} \
	SNARL_INLINE bool test_and_##name##_bit(unsigned long n, volatile unsigned long *map) \
	{ \
		return __atomic_fetch_##op(map + BIT_WORD(n), operand, __ATOMIC_SEQ_CST) & BIT_MASK(n); \
	} \
	SNARL_INLINE bool __test_and_##name##_bit(unsigned long n, volatile unsigned long *map) \
	{ \
		unsigned long *word = (unsigned long *)map + BIT_WORD(n), old = *word; \
		*word = old operator(operand); \
		return old & BIT_MASK(n); \
	} \
	SNARL_INLINE void __##name##_bit(unsigned long n, volatile unsigned long *map) { __test_and_##name##_bit(n, map); }

__SNARL_BIT_OP(set, or, |, BIT_MASK(n))
__SNARL_BIT_OP(clear, and, &, ~BIT_MASK(n))
__SNARL_BIT_OP(change, xor, ^, BIT_MASK(n))

#define assign_bit(n, map, value) ((value) ? set_bit(n, map) : clear_bit(n, map))
#define __assign_bit(n, map, value) ((value) ? __set_bit(n, map) : __clear_bit(n, map))

SNARL_INLINE bool test_bit(unsigned long n, const volatile unsigned long *map)
{
	return map[BIT_WORD(n)] & BIT_MASK(n);
}

SNARL_INLINE bool test_bit_acquire(unsigned long n, const volatile unsigned long *map)
{
	return smp_load_acquire(map + BIT_WORD(n)) & BIT_MASK(n);
}

SNARL_INLINE bool test_and_set_bit_lock(unsigned long n, volatile unsigned long *map)
{
	return __atomic_fetch_or(map + BIT_WORD(n), BIT_MASK(n), __ATOMIC_ACQUIRE) & BIT_MASK(n);
}

SNARL_INLINE void clear_bit_unlock(unsigned long n, volatile unsigned long *map)
{
	__atomic_fetch_and(map + BIT_WORD(n), ~BIT_MASK(n), __ATOMIC_RELEASE);
}

SNARL_INLINE void __clear_bit_unlock(unsigned long n, volatile unsigned long *map)
{
	smp_store_release(map + BIT_WORD(n), map[BIT_WORD(n)] & ~BIT_MASK(n));
}

#define ffs(x) __builtin_ffs(x)
#define __ffs(x) ((unsigned long)__builtin_ctzl(x))
#define __fls(x) (31UL - __builtin_clzl(x))
#define ffz(x) __ffs(~(x))
#define fls(x) fls64((u32)(x))
#define fls_long(x) fls(x)
#define hweight8(x) __builtin_popcount((u8)(x))
#define hweight16(x) __builtin_popcount((u16)(x))
#define hweight32(x) __builtin_popcount(x)
#define hweight64(x) __builtin_popcountll(x)
#define hweight_long(x) __builtin_popcountl(x)
#define rol32(x, n) __builtin_rotateleft32(x, n)
#define ror32(x, n) __builtin_rotateright32(x, n)

SNARL_INLINE int fls64(u64 x) { return x ? 64 - __builtin_clzll(x) : 0; }

/* Searches read marked: looking for a candidate and then claiming it atomically is an accepted idiom. */
SNARL_INLINE unsigned long __snarl_find_bit(const volatile unsigned long *map, unsigned long size, unsigned long n,
					    unsigned long invert)
{
	for (; n < size; n = (BIT_WORD(n) + 1) * BITS_PER_LONG) {
		unsigned long rest = (map[BIT_WORD(n)] ^ invert) >> n % BITS_PER_LONG;

		if (rest)
			return n + __ffs(rest) < size ? n + __ffs(rest) : size;
	}
	return size;
}

#define find_next_bit(map, size, from) __snarl_find_bit(map, size, from, 0)
#define find_next_zero_bit(map, size, from) __snarl_find_bit(map, size, from, ~0UL)
#define find_first_bit(map, size) find_next_bit(map, size, 0)
#define find_first_zero_bit(map, size) find_next_zero_bit(map, size, 0)
#define for_each_set_bit(n, map, size) for ((n) = 0; ((n) = find_next_bit(map, size, n)) < (size); (n)++)
#define for_each_clear_bit(n, map, size) for ((n) = 0; ((n) = find_next_zero_bit(map, size, n)) < (size); (n)++)

#endif
