#ifndef _SNARL_LINUX_MINMAX_H
#define _SNARL_LINUX_MINMAX_H

#include <linux/compiler.h>

#define __snarl_pick_once(a, op, b, x, y) ({ __auto_type x = +(a); __auto_type y = +(b); x op y ? x : y; })
/* Constant when both arguments are, so that it can size an array. */
#define __snarl_pick(a, op, b)                                                                \
	__builtin_choose_expr(__builtin_constant_p(a) && __builtin_constant_p(b), (a) op (b) ? (a) : (b), \
			      __snarl_pick_once(a, op, b, __UNIQUE_ID(x), __UNIQUE_ID(y)))

#define min(a, b) __snarl_pick(a, <, b)
#define max(a, b) __snarl_pick(a, >, b)
#define min_t(type, a, b) ((type)min((type)(a), (type)(b)))
#define max_t(type, a, b) ((type)max((type)(a), (type)(b)))
#define min3(a, b, c) min(min(a, b), c)
#define max3(a, b, c) max(max(a, b), c)
#define min_not_zero(a, b) ({ __auto_type __a = (a); __auto_type __b = (b); !__a ? __b : !__b ? __a : min(__a, __b); })
#define clamp(x, low, high) min(max(x, low), high)
#define clamp_t(type, x, low, high) min_t(type, max_t(type, x, low), high)
#define clamp_val(x, low, high) clamp_t(__typeof__(x), x, low, high)
#define swap(a, b) do { __typeof__(a) __swapped = (a); (a) = (b); (b) = __swapped; } while (0)

#endif
