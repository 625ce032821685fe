/* Random numbers are part of the input, and are replayed. */
#ifndef _SNARL_LINUX_RANDOM_H
#define _SNARL_LINUX_RANDOM_H

#include <linux/compiler.h>

#define get_random_u8() ((u8)snarl_choose(1 << 8))
#define get_random_u16() ((u16)snarl_choose(1 << 16))

SNARL_INLINE u32 get_random_u32(void)
{
	u32 high = get_random_u16();

	return high << 16 | get_random_u16();
}

SNARL_INLINE u32 get_random_u32_below(u32 bound) { return bound >> 16 ? get_random_u32() % bound : snarl_choose(bound); }
#define prandom_u32 get_random_u32
#define prandom_u32_max get_random_u32_below

SNARL_INLINE void get_random_bytes(void *to, size_t size)
{
	for (size_t i = 0; i < size; i++)
		((u8 *)to)[i] = get_random_u8();
}

#endif
