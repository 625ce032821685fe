#ifndef _SNARL_LINUX_ERR_H
#define _SNARL_LINUX_ERR_H

#include <linux/errno.h>

#define MAX_ERRNO 4095
#define IS_ERR_VALUE(x) ((unsigned long)(x) >= (unsigned long)-MAX_ERRNO)

SNARL_INLINE void *ERR_PTR(long error) { return (void *)error; }
SNARL_INLINE long PTR_ERR(const void *pointer) { return (long)pointer; }
SNARL_INLINE bool IS_ERR(const void *pointer) { return IS_ERR_VALUE(pointer); }
SNARL_INLINE bool IS_ERR_OR_NULL(const void *pointer) { return !pointer || IS_ERR(pointer); }
SNARL_INLINE void *ERR_CAST(const void *pointer) { return (void *)pointer; }
SNARL_INLINE int PTR_ERR_OR_ZERO(const void *pointer) { return IS_ERR(pointer) ? PTR_ERR(pointer) : 0; }

#endif
