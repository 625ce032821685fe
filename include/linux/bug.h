#ifndef _SNARL_LINUX_BUG_H
#define _SNARL_LINUX_BUG_H

#include <linux/compiler.h>
#include <linux/errno.h>
#include <linux/printk.h>

#define __snarl_warn_if(condition, text)      \
	({                                    \
		int __warned = !!(condition); \
		if (__warned)                 \
			snarl_warn(text);     \
		__warned;                     \
	})

#define BUG() snarl_fail("BUG()")
#define BUG_ON(condition) ((condition) ? snarl_fail("BUG_ON(" #condition ")") : (void)0)
#define WARN_ON(condition) __snarl_warn_if(condition, "WARN_ON(" #condition ")")
#define WARN_ON_ONCE(condition) __snarl_warn_if(condition, "WARN_ON_ONCE(" #condition ")")
#define WARN(condition, ...) __snarl_warn_if((condition) && (printk(__VA_ARGS__), 1), "WARN(" #condition ")")
#define WARN_ONCE(condition, ...) WARN(condition, __VA_ARGS__)
#define VM_BUG_ON(condition) BUG_ON(condition)
#define VM_WARN_ON(condition) ((void)WARN_ON(condition))

#define BUILD_BUG_ON_MSG(condition, text) \
	((void)sizeof(char[__builtin_choose_expr(__builtin_constant_p(condition), (condition) ? -1 : 1, 1)]))
#define BUILD_BUG_ON(condition) BUILD_BUG_ON_MSG(condition, "")
#define BUILD_BUG_ON_ZERO(condition) ((int)sizeof(struct { int : -!!(condition); }))
#define BUILD_BUG_ON_NOT_POWER_OF_2(n) BUILD_BUG_ON(!(n) || ((n) & ((n) - 1)))
#define BUILD_BUG() BUG()
#ifndef static_assert
#define static_assert _Static_assert
#endif

#endif
