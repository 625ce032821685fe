#ifndef _SNARL_LINUX_LIMITS_H
#define _SNARL_LINUX_LIMITS_H

/* The C library has a PAGE_SIZE of its own. */
#pragma push_macro("PAGE_SIZE")
#undef PAGE_SIZE
#include <limits.h>
#undef PAGE_SIZE
#pragma pop_macro("PAGE_SIZE")
#include <linux/compiler.h>

#define U8_MAX 0xff
#define U16_MAX 0xffff
#define U32_MAX 0xffffffffU
#define U64_MAX 0xffffffffffffffffULL
#define S8_MAX 0x7f
#define S16_MAX 0x7fff
#define S32_MAX 0x7fffffff
#define S64_MAX 0x7fffffffffffffffLL
#define S8_MIN (-S8_MAX - 1)
#define S16_MIN (-S16_MAX - 1)
#define S32_MIN (-S32_MAX - 1)
#define S64_MIN (-S64_MAX - 1)
#ifndef SIZE_MAX
#define SIZE_MAX __SIZE_MAX__
#endif

#endif
