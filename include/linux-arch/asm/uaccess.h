#ifndef SNARL_ASM_UACCESS_H
#define SNARL_ASM_UACCESS_H

#include <linux/string.h>
#include <snarl.h>

#define INLINE_COPY_FROM_USER
#define INLINE_COPY_TO_USER

/* These return how many bytes were not copied. */
SNARL_INLINE unsigned long raw_copy_from_user(void *to, const void __user *from, unsigned long size)
{
	if (!from)
		return size;
	__builtin_memcpy(to, from, size);
	snarl_user_fetched(from, size);
	return 0;
}

SNARL_INLINE unsigned long raw_copy_to_user(void __user *to, const void *from, unsigned long size)
{
	if (!to)
		return size;
	__builtin_memcpy(to, from, size);
	return 0;
}

#include <asm-generic/uaccess.h>

#endif
