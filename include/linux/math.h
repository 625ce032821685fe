/* Rounding, logarithms, 64-bit division and overflow checks. */
#ifndef _SNARL_LINUX_MATH_H
#define _SNARL_LINUX_MATH_H

#include <linux/compiler.h>

#define ALIGN(x, a) (((x) + ((__typeof__(x))(a) - 1)) & ~((__typeof__(x))(a) - 1))
#define ALIGN_DOWN(x, a) ((x) & ~((__typeof__(x))(a) - 1))
#define PTR_ALIGN(p, a) ((__typeof__(p))ALIGN((unsigned long)(p), a))
#define IS_ALIGNED(x, a) (((x) & ((__typeof__(x))(a) - 1)) == 0)
#define round_up(x, a) ALIGN(x, a)
#define round_down(x, a) ALIGN_DOWN(x, a)
#define DIV_ROUND_UP(n, d) (((n) + (d) - 1) / (d))
#define DIV_ROUND_UP_ULL(n, d) DIV_ROUND_UP((u64)(n), d)
#define DIV_ROUND_CLOSEST(n, d) (((n) > 0) == ((d) > 0) ? ((n) + (d) / 2) / (d) : ((n) - (d) / 2) / (d))
#define roundup(x, d) (DIV_ROUND_UP(x, d) * (d))
#define rounddown(x, d) ((x) - (x) % (d))
#define upper_32_bits(n) ((u32)((u64)(n) >> 32))
#define lower_32_bits(n) ((u32)(n))

#define ilog2(n) (63 - __builtin_clzll((u64)(n) | 1))
#define is_power_of_2(n) (__builtin_popcountll(n) == 1)
#define order_base_2(n) ((n) > 1 ? ilog2((n) - 1) + 1 : 0)
#define roundup_pow_of_two(n) (1UL << order_base_2(n))
#define rounddown_pow_of_two(n) (1UL << ilog2(n))

#define do_div(n, base) ({ u32 __base = (base), __rest = (u64)(n) % __base; (n) = (u64)(n) / __base; __rest; })
#define div_u64(n, d) ((u64)(n) / (u32)(d))
#define div_s64(n, d) ((s64)(n) / (s32)(d))
#define div64_u64(n, d) ((u64)(n) / (u64)(d))
#define div64_s64(n, d) ((s64)(n) / (s64)(d))

#define check_add_overflow(a, b, result) __builtin_add_overflow(a, b, result)
#define check_sub_overflow(a, b, result) __builtin_sub_overflow(a, b, result)
#define check_mul_overflow(a, b, result) __builtin_mul_overflow(a, b, result)
#define size_add(a, b) ({ size_t __sum; check_add_overflow(a, b, &__sum) ? __SIZE_MAX__ : __sum; })
#define size_mul(a, b) ({ size_t __product; check_mul_overflow(a, b, &__product) ? __SIZE_MAX__ : __product; })
#define array_size(a, b) size_mul(a, b)
#define flex_array_size(p, member, count) size_mul(count, sizeof(*(p)->member))
#define struct_size(p, member, count) size_add(sizeof(*(p)), flex_array_size(p, member, count))
#define array_index_nospec(index, size) (index)

#endif
