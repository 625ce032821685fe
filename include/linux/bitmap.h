#ifndef _SNARL_LINUX_BITMAP_H
#define _SNARL_LINUX_BITMAP_H

#include <linux/bitops.h>
#include <linux/slab.h>

#define bitmap_size(bits) (BITS_TO_LONGS(bits) * sizeof(long))
#define bitmap_zero(map, bits) ((void)memset(map, 0, bitmap_size(bits)))
#define bitmap_fill(map, bits) ((void)memset(map, 0xff, bitmap_size(bits)))
#define bitmap_copy(to, from, bits) ((void)memcpy(to, from, bitmap_size(bits)))
#define bitmap_alloc(bits, flags) ((unsigned long *)kmalloc(bitmap_size(bits), flags))
#define bitmap_zalloc(bits, flags) bitmap_alloc(bits, flags)
#define bitmap_free(map) kfree(map)

SNARL_INLINE bool bitmap_empty(const unsigned long *map, unsigned bits) { return find_first_bit(map, bits) == bits; }
SNARL_INLINE bool bitmap_full(const unsigned long *map, unsigned bits) { return find_first_zero_bit(map, bits) == bits; }

SNARL_INLINE void bitmap_set(unsigned long *map, unsigned start, unsigned count)
{
	while (count--)
		__set_bit(start++, map);
}

SNARL_INLINE void bitmap_clear(unsigned long *map, unsigned start, unsigned count)
{
	while (count--)
		__clear_bit(start++, map);
}

SNARL_INLINE unsigned bitmap_weight(const unsigned long *map, unsigned bits)
{
	unsigned weight = 0;

	for (; bits >= BITS_PER_LONG; bits -= BITS_PER_LONG)
		weight += hweight_long(*map++);
	return bits ? weight + hweight_long(*map & (BIT(bits) - 1)) : weight;
}

#define __SNARL_BITMAP_OP(name, operator) \
	SNARL_INLINE bool bitmap_##name(unsigned long *to, const unsigned long *a, const unsigned long *b, unsigned bits) \
	{ \
		for (unsigned i = 0; i < BITS_TO_LONGS(bits); i++) \
			to[i] = a[i] operator b[i]; \
		return !bitmap_empty(to, bits); \
	}
__SNARL_BITMAP_OP(and, &)
__SNARL_BITMAP_OP(andnot, & ~)
__SNARL_BITMAP_OP(or, |)
__SNARL_BITMAP_OP(xor, ^)

#endif
