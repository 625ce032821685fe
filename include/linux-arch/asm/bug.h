#ifndef SNARL_ASM_BUG_H
#define SNARL_ASM_BUG_H

#include <snarl.h>

#define HAVE_ARCH_BUG
#define HAVE_ARCH_BUG_ON
#define BUG() snarl_fail("BUG()")
#define BUG_ON(condition) ((condition) ? snarl_fail("BUG_ON(" #condition ")") : (void)0)

#define __snarl_warn_on(condition, text)              \
	({                                            \
		int __snarl_warned = !!(condition);   \
		if (__snarl_warned)                   \
			snarl_warn(text);             \
		__snarl_warned;                       \
	})
#define WARN_ON(condition) __snarl_warn_on(condition, "WARN_ON(" #condition ")")
#define WARN_ON_ONCE(condition) __snarl_warn_on(condition, "WARN_ON_ONCE(" #condition ")")

#include <asm-generic/bug.h>

#undef __WARN
#undef __WARN_printf
#undef WARN_ONCE
#define __WARN() snarl_warn("WARN()")
#define __WARN_printf(taint, format, arguments...) (printk(format, ##arguments), snarl_warn(format))
/* Snarl reports each once anyway, and the flag that the tree keeps for it would be raced on. */
#define WARN_ONCE WARN

#endif
