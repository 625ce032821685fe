/* User memory is a syscall's buffers. A copy faults where its buffer ends, and at a null or an error pointer. */
#ifndef _SNARL_PORT_USER_H
#define _SNARL_PORT_USER_H

#include <snarl.h>

SNARL_INLINE int __snarl_is_user(const volatile void *pointer)
{
	return (unsigned long)pointer >= 4096 && (unsigned long)pointer < -4095UL;
}

/* How many of `size` bytes come before a fault. */
SNARL_INLINE unsigned long __snarl_user_bytes(const volatile void *pointer, unsigned long size)
{
	unsigned long room = __snarl_is_user(pointer) ? snarl_user_room(pointer) : 0;

	return room < size ? room : size;
}

/* Both return the number of bytes that were not copied. */
SNARL_INLINE unsigned long __snarl_copy_in(void *to, const void *from, unsigned long size)
{
	unsigned long done = __snarl_user_bytes(from, size);

	if (done) {
		__builtin_memcpy(to, from, done);
		snarl_user_fetched(from, done);
	}
	return size - done;
}

SNARL_INLINE unsigned long __snarl_copy_out(void *to, const void *from, unsigned long size)
{
	unsigned long done = __snarl_user_bytes(to, size);

	if (done)
		__builtin_memcpy(to, from, done);
	return size - done;
}

#endif
