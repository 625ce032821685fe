/* The x86 intrinsics that spin loops and hand-made locks use. */
#ifndef _SNARL_LIBC_IMMINTRIN_H
#define _SNARL_LIBC_IMMINTRIN_H

#include <snarl.h>

SNARL_INLINE void _mm_pause(void) { snarl_yield(); }
SNARL_INLINE void _mm_mfence(void) { snarl_fence(SNARL_FENCE_FULL); }
SNARL_INLINE void _mm_lfence(void) { snarl_fence(SNARL_FENCE_READ); }
SNARL_INLINE void _mm_sfence(void) { snarl_fence(SNARL_FENCE_WRITE); }

#endif
