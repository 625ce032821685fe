/* The kernel's malloc and free. With the C library's number of arguments, they are the C library's. */
#ifndef _SNARL_SYS_MALLOC_H
#define _SNARL_SYS_MALLOC_H

#include <sys/systm.h>

#define M_NOWAIT 0x1
#define M_WAITOK 0x2
#define M_ZERO 0x100

/* Types are never looked at. */
#define MALLOC_DECLARE(type) int type##_unused(void)
#define MALLOC_DEFINE(type, name, description) MALLOC_DECLARE(type)

/* All memory arrives zeroed. With M_WAITOK it may sleep, and does not fail. */
SNARL_INLINE void *__snarl_malloc(size_t size, int flags)
{
	if (flags & M_WAITOK)
		__snarl_may_sleep_long();
	return snarl_alloc(size, 0, flags & M_WAITOK ? 0 : SNARL_ALLOC_MAY_FAIL);
}

#define __snarl_kernel_malloc(size, type, flags) __snarl_malloc(size, flags)
#define __snarl_kernel_free(block, type) snarl_free(block)
#define __snarl_fourth(a, b, c, chosen, ...) chosen
#define malloc(...) __snarl_fourth(__VA_ARGS__, __snarl_kernel_malloc, malloc, malloc, )(__VA_ARGS__)
#define free(...) __snarl_fourth(__VA_ARGS__, free, __snarl_kernel_free, free, )(__VA_ARGS__)
#define mallocarray(count, size, type, flags) \
	({ size_t __size; __snarl_malloc(__builtin_mul_overflow(count, size, &__size) ? SIZE_MAX : __size, flags); })

#endif
