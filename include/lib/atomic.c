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
