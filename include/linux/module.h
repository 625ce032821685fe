/* A target is built in: its init functions run as SNARL_INIT, and its exit functions never. */
#ifndef _SNARL_LINUX_MODULE_H
#define _SNARL_LINUX_MODULE_H

#include <linux/kernel.h>
#include <linux/list.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/string.h>

struct module;
#define THIS_MODULE ((struct module *)0)
#define KBUILD_MODNAME "target"
#define try_module_get(module) true
#define module_put(module) ((void)0)

#define module_init(function)                              \
	static void __snarl_init_##function(void)          \
	{                                                  \
		if (function() < 0)                        \
			snarl_fail(#function "() failed"); \
	}                                                  \
	SNARL_INIT(__snarl_init_##function);
#define early_initcall(function) module_init(function)
#define core_initcall(function) module_init(function)
#define postcore_initcall(function) module_init(function)
#define arch_initcall(function) module_init(function)
#define subsys_initcall(function) module_init(function)
#define fs_initcall(function) module_init(function)
#define device_initcall(function) module_init(function)
#define late_initcall(function) module_init(function)

#define module_exit(...)
#define module_param(...)
#define module_param_named(...)
#define EXPORT_SYMBOL(...)
#define EXPORT_SYMBOL_GPL(...)
#define EXPORT_PER_CPU_SYMBOL(...)
#define MODULE_ALIAS(...)
#define MODULE_AUTHOR(...)
#define MODULE_DESCRIPTION(...)
#define MODULE_DEVICE_TABLE(...)
#define MODULE_LICENSE(...)
#define MODULE_PARM_DESC(...)
#define MODULE_VERSION(...)

#endif
