/* Output for ports. The machine formats it, and only on replay. */
#ifndef _SNARL_PORT_PRINT_H
#define _SNARL_PORT_PRINT_H

#include <snarl.h>

static __attribute__((__unused__)) int __snarl_print(const char *format, ...)
{
	__builtin_va_list arguments;

	__builtin_va_start(arguments, format);
	snarl_vprint(format, arguments);
	__builtin_va_end(arguments);
	return 0;
}

#endif
