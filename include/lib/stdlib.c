/* The heap, errno, and ways to end the program. */
#include <port/posix.h>
#include <stdlib.h>

static _Thread_local int error_number;

SNARL_LIB int *__errno_location(void) { return &error_number; }

SNARL_INLINE void *allocate(size_t size, size_t align)
{
	void *block = snarl_alloc(size, align, SNARL_ALLOC_MAY_FAIL);

	if (!block)
		errno = ENOMEM;
	return block;
}

SNARL_INLINE size_t product(size_t count, size_t size)
{
	return __builtin_mul_overflow(count, size, &size) ? __SIZE_MAX__ : size;
}

SNARL_LIB void *malloc(size_t size) { return allocate(size, 0); }
SNARL_LIB void *calloc(size_t count, size_t size) { return allocate(product(count, size), 0); }
SNARL_LIB void *aligned_alloc(size_t align, size_t size) { return allocate(size, align); }
SNARL_LIB void *memalign(size_t align, size_t size) { return allocate(size, align); }
SNARL_LIB void *valloc(size_t size) { return allocate(size, 4096); }
SNARL_LIB size_t malloc_usable_size(void *block) { return snarl_alloc_size(block); }
SNARL_LIB void *reallocarray(void *old, size_t count, size_t size) { return realloc(old, product(count, size)); }

SNARL_LIB void free(void *block)
{
	if (block)
		snarl_free(block);
}

SNARL_LIB int posix_memalign(void **result, size_t align, size_t size)
{
	void *block;

	if (align < sizeof(void *) || (align & (align - 1)))
		return EINVAL;
	if (!(block = snarl_alloc(size, align, SNARL_ALLOC_MAY_FAIL)))
		return ENOMEM;
	*result = block;
	return 0;
}

/* It always moves, so a pointer into the old block is always caught. */
SNARL_LIB void *realloc(void *old, size_t size)
{
	void *block = allocate(size, 0);

	if (block && old) {
		size_t old_size = snarl_alloc_size(old);

		__builtin_memcpy(block, old, old_size < size ? old_size : size);
		snarl_free(old);
	}
	return block;
}

SNARL_LIB void exit(int status)
{
	if (__snarl_run_exit_handlers)
		__snarl_run_exit_handlers();
	snarl_exit(status);
}

SNARL_LIB void _Exit(int status) { snarl_exit(status); }
SNARL_LIB void _exit(int status) { snarl_exit(status); }
SNARL_LIB void quick_exit(int status) { snarl_exit(status); }
SNARL_LIB void abort(void) { snarl_fail("abort()"); }
SNARL_LIB void __assert_fail(const char *what, const char *file, unsigned line, const char *function) { snarl_fail(what); }
