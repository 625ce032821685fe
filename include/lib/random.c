#include <snarl.h>
#include <stdlib.h>

/* The generator is a hashed counter, so that a draw is one atomic step and threads may share it. */
#define STRIDE 0x9e3779b9U
#define SEQUENCES 256
static unsigned counter = 1, variant;

SNARL_INLINE int scramble(unsigned x)
{
	x = (x ^ x >> 16) * 0x85ebca6bU;
	x = (x ^ x >> 13) * 0xc2b2ae35U;
	return (x ^ x >> 16) & RAND_MAX;
}

/* The clock is the same in every execution, so the input picks what a seed stands for, once. C fixes only seed 1. */
SNARL_LIB void srand(unsigned seed)
{
	unsigned chosen = 0, offered = 1 + snarl_choose(SEQUENCES);

	if (__atomic_compare_exchange_n(&variant, &chosen, offered, 0, __ATOMIC_RELAXED, __ATOMIC_RELAXED))
		chosen = offered;
	__atomic_store_n(&counter, seed == 1 ? 1 : seed + scramble(chosen), __ATOMIC_RELAXED);
}

SNARL_LIB int rand(void) { return scramble(__atomic_add_fetch(&counter, STRIDE, __ATOMIC_RELAXED)); }
SNARL_LIB int rand_r(unsigned *state) { return scramble(*state += STRIDE); }
SNARL_LIB long random(void) { return rand(); }
SNARL_LIB long lrand48(void) { return rand(); }
SNARL_LIB double drand48(void) { return rand() / (RAND_MAX + 1.0); }
SNARL_LIB void srandom(unsigned seed) { srand(seed); }
SNARL_LIB void srand48(long seed) { srand(seed); }
