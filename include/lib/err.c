/* BSD's ways to complain. */
#include <errno.h>
#include <port/print.h>
#include <stdarg.h>
#include <stdlib.h>

/* An `error` of 0 is left out. */
#define COMPLAIN(format, error) \
	va_list arguments; \
	va_start(arguments, format); \
	if (format) \
		snarl_vprint(format, arguments); \
	va_end(arguments); \
	__snarl_print((error) ? ": error %d\n" : "\n", (error))

SNARL_LIB void warn(const char *format, ...) { COMPLAIN(format, errno); }
SNARL_LIB void warnx(const char *format, ...) { COMPLAIN(format, 0); }
SNARL_LIB void err(int status, const char *format, ...) { COMPLAIN(format, errno); exit(status); }
SNARL_LIB void errx(int status, const char *format, ...) { COMPLAIN(format, 0); exit(status); }
