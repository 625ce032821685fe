#ifndef _SNARL_LINUX_UACCESS_H
#define _SNARL_LINUX_UACCESS_H

#include <linux/preempt.h>
#include <linux/slab.h>
#include <port/user.h>

#define access_ok(pointer, size) __snarl_is_user(pointer)
#define u64_to_user_ptr(x) ((void *)(uintptr_t)(x))

SNARL_INLINE unsigned long copy_to_user(void __user *to, const void *from, unsigned long size)
{
	might_fault();
	return __snarl_copy_out(to, from, size);
}

SNARL_INLINE unsigned long clear_user(void __user *to, unsigned long size)
{
	unsigned long done = __snarl_user_bytes(to, size);

	might_fault();
	if (done)
		memset(to, 0, done);
	return size - done;
}

SNARL_INLINE unsigned long copy_from_user(void *to, const void __user *from, unsigned long size)
{
	unsigned long left;

	might_fault();
	left = __snarl_copy_in(to, from, size);
	if (left)
		memset((char *)to + size - left, 0, left);
	return left;
}

#define get_user(x, pointer) \
	({ \
		__typeof_unqual__(*(pointer)) __got; \
		int __error = copy_from_user(&__got, pointer, sizeof(__got)) ? -EFAULT : 0; \
		(x) = __error ? 0 : __got; \
		__error; \
	})
#define put_user(x, pointer) \
	({ \
		__typeof_unqual__(*(pointer)) __put = (x); \
		copy_to_user(pointer, &__put, sizeof(__put)) ? -EFAULT : 0; \
	})
#define __copy_to_user copy_to_user
#define __copy_from_user copy_from_user
#define __get_user get_user
#define __put_user put_user

SNARL_INLINE long strncpy_from_user(char *to, const char __user *from, long size)
{
	for (long i = 0; i < size; i++) {
		if (get_user(to[i], from + i))
			return -EFAULT;
		if (!to[i])
			return i;
	}
	return size;
}

SNARL_INLINE void *__snarl_memdup_user(const void __user *from, size_t size, size_t padding)
{
	void *copy = kmalloc(size_add(size, padding), GFP_USER);

	if (!copy)
		return ERR_PTR(-ENOMEM);
	if (size && copy_from_user(copy, from, size)) {
		kfree(copy);
		return ERR_PTR(-EFAULT);
	}
	return copy;
}
#define memdup_user(from, size) __snarl_memdup_user(from, size, 0)
#define memdup_user_nul(from, size) __snarl_memdup_user(from, size, 1)

#endif
