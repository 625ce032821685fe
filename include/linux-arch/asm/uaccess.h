#ifndef SNARL_ASM_UACCESS_H
#define SNARL_ASM_UACCESS_H

#include <linux/string.h>
#include <snarl.h>

#define INLINE_COPY_FROM_USER
#define INLINE_COPY_TO_USER

/* A copy faults at a null pointer, and at the end of the syscall's buffer. */
SNARL_INLINE unsigned long __snarl_user_bytes(const void __user *pointer, unsigned long size)
{
	unsigned long room = pointer ? snarl_user_room(pointer) : 0;

	return size < room ? size : room;
}

/* These return how many bytes were not copied. */
SNARL_INLINE unsigned long raw_copy_from_user(void *to, const void __user *from, unsigned long size)
{
	unsigned long copied = __snarl_user_bytes(from, size);

	__builtin_memcpy(to, from, copied);
	snarl_user_fetched(from, copied);
	return size - copied;
}

SNARL_INLINE unsigned long raw_copy_to_user(void __user *to, const void *from, unsigned long size)
{
	unsigned long copied = __snarl_user_bytes(to, size);

	__builtin_memcpy(to, from, copied);
	return size - copied;
}

#include <asm-generic/uaccess.h>

#endif
