#ifndef _SNARL_LIBC_SYS_TYPES_H
#define _SNARL_LIBC_SYS_TYPES_H

#include <port/pthread-types.h>
#include_next <sys/types.h>

#endif
