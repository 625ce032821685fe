/* What every kernel header brings in: types, marked accesses and barriers. */
#ifndef _SNARL_LINUX_COMPILER_H
#define _SNARL_LINUX_COMPILER_H

#include <snarl.h>
#include <linux/compiler_attributes.h>
#include <linux/types.h>

#define likely(x) __builtin_expect(!!(x), 1)
#define unlikely(x) __builtin_expect(!!(x), 0)
#ifndef unreachable
#define unreachable() __builtin_unreachable()
#endif
#define barrier() __asm__ __volatile__("" ::: "memory")
#define barrier_data(pointer) barrier()
#define OPTIMIZER_HIDE_VAR(x) ((x) = (__typeof__(x))*(volatile __typeof__(x) *)&(x))

#define __same_type(a, b) __builtin_types_compatible_p(__typeof__(a), __typeof__(b))
#define __unqual_scalar_typeof(x) __typeof_unqual__(x)
#define __stringify_1(...) #__VA_ARGS__
#define __stringify(...) __stringify_1(__VA_ARGS__)
#define __PASTE(a, b) SNARL_PASTE(a, b)
#define __UNIQUE_ID(prefix) SNARL_PASTE(__unique_##prefix, __COUNTER__)
#define _RET_IP_ 0UL
#define _THIS_IP_ 0UL

#define __snarl_marked(pointer) ((volatile __typeof_unqual__(*(pointer)) *)(pointer))
#define READ_ONCE(x) (*(const volatile __typeof__(x) *)&(x))
#define WRITE_ONCE(x, value) ((void)(*(volatile __typeof__(x) *)&(x) = (value)))

#define data_race(expression)                          \
	({                                             \
		snarl_ignore_races(1);                 \
		__auto_type __racy = ({ expression; }); \
		snarl_ignore_races(-1);                \
		__racy;                                \
	})

#include <asm/barrier.h>
#include <linux/kcsan-checks.h>

#endif
