#ifndef _SNARL_SYS_KERNEL_H
#define _SNARL_SYS_KERNEL_H

#include <sys/systm.h>

#define ticks ((int)(long long)(snarl_now() / __SNARL_TICK))

/* They run in the order of the source, whatever `subsystem` and `order` say. */
#define SYSINIT(name, subsystem, order, function, argument) \
	static void __snarl_init_##name(void) { (function)(argument); } \
	SNARL_INIT(__snarl_init_##name)
#define SYSUNINIT(...)

#endif
