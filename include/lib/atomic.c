/* Atomics of sizes that no instruction has. As in libatomic, a lock makes them atomic. */
#include <snarl.h>
#include <stdbool.h>
#include <string.h>

/* The compiler calls these names, but reserves them for its builtins. */
#define __atomic_load sized_load
#define __atomic_store sized_store
#define __atomic_exchange sized_exchange
#define __atomic_compare_exchange sized_compare_exchange
#define __atomic_is_lock_free sized_is_lock_free
void sized_load(size_t, void *, void *, int) __asm__("__atomic_load");
void sized_store(size_t, void *, void *, int) __asm__("__atomic_store");
void sized_exchange(size_t, void *, void *, void *, int) __asm__("__atomic_exchange");
bool sized_compare_exchange(size_t, void *, void *, void *, int, int) __asm__("__atomic_compare_exchange");
bool sized_is_lock_free(size_t, void *) __asm__("__atomic_is_lock_free");

/* One for all objects, which makes every such operation sequentially consistent. */
static int lock;
#define LOCKED(action) (snarl_lock(&lock, SNARL_LOCK_SPIN | SNARL_LOCK_NO_ORDER), action, snarl_unlock(&lock, 0))

SNARL_LIB void __atomic_load(size_t size, void *object, void *result, int order) { LOCKED(memcpy(result, object, size)); }
SNARL_LIB void __atomic_store(size_t size, void *object, void *value, int order) { LOCKED(memcpy(object, value, size)); }
SNARL_LIB bool __atomic_is_lock_free(size_t size, void *object) { return size <= 8 && !(size & (size - 1)); }

SNARL_LIB void __atomic_exchange(size_t size, void *object, void *value, void *result, int order)
{
	char old[size];

	LOCKED((memcpy(old, object, size), memcpy(object, value, size)));
	memcpy(result, old, size);
}

SNARL_LIB bool __atomic_compare_exchange(size_t size, void *object, void *expected, void *value, int success, int failure)
{
	bool equal;

	LOCKED((equal = !memcmp(object, expected, size)) ? memcpy(object, value, size) : memcpy(expected, object, size));
	return equal;
}

/*
 * The build turns 16-byte atomic instructions into these calls. Each half is an atomic access,
 * because code with a double-width compare-and-swap often reads the halves on their own.
 */
typedef unsigned __int128 wide;

SNARL_INLINE wide get(unsigned long long *halves)
{
	wide low = __atomic_load_n(&halves[0], __ATOMIC_ACQUIRE);

	return low | (wide)__atomic_load_n(&halves[1], __ATOMIC_ACQUIRE) << 64;
}

SNARL_INLINE void set(unsigned long long *halves, wide value)
{
	__atomic_store_n(&halves[0], value, __ATOMIC_RELEASE);
	__atomic_store_n(&halves[1], value >> 64, __ATOMIC_RELEASE);
}

#define RETURN_OLD(action) wide old; LOCKED((old = get(object), action)); return old

SNARL_LIB wide __snarl_atomic_load_i128(void *object) { RETURN_OLD((void)0); }
SNARL_LIB wide __snarl_atomic_xchg_i128(void *object, wide value) { RETURN_OLD(set(object, value)); }
SNARL_LIB wide __snarl_atomic_add_i128(void *object, wide value) { RETURN_OLD(set(object, old + value)); }
SNARL_LIB wide __snarl_atomic_sub_i128(void *object, wide value) { RETURN_OLD(set(object, old - value)); }
SNARL_LIB wide __snarl_atomic_and_i128(void *object, wide value) { RETURN_OLD(set(object, old & value)); }
SNARL_LIB wide __snarl_atomic_or_i128(void *object, wide value) { RETURN_OLD(set(object, old | value)); }
SNARL_LIB wide __snarl_atomic_xor_i128(void *object, wide value) { RETURN_OLD(set(object, old ^ value)); }
SNARL_LIB wide __snarl_atomic_cmpxchg_i128(void *object, wide expected, wide value) { RETURN_OLD(old == expected ? set(object, value) : (void)0); }
