/* Thread-specific data. A key is a slot plus a generation, so a reused slot starts empty in every thread. */
#include <port/posix.h>

#define SLOTS 128
#define DESTRUCTOR_ROUNDS 4

static struct {
	/* Odd while the slot is in use. */
	unsigned generation;
	void (*destructor)(void *);
} slots[SLOTS];

static _Thread_local struct {
	pthread_key_t key;
	void *value;
} values[SLOTS];
static _Thread_local unsigned slots_used;

static int is_live(pthread_key_t key)
{
	return key / SLOTS % 2 && __atomic_load_n(&slots[key % SLOTS].generation, __ATOMIC_ACQUIRE) == key / SLOTS;
}

SNARL_LIB int pthread_key_create(pthread_key_t *key, void (*destructor)(void *))
{
	for (unsigned slot = 0; slot < SLOTS; slot++) {
		unsigned generation = __atomic_fetch_or(&slots[slot].generation, 1, __ATOMIC_ACQ_REL);

		if (generation % 2 == 0) {
			__atomic_store_n(&slots[slot].destructor, destructor, __ATOMIC_RELAXED);
			*key = (generation + 1) * SLOTS + slot;
			return 0;
		}
	}
	return EAGAIN;
}

SNARL_LIB int pthread_key_delete(pthread_key_t key)
{
	if (!is_live(key))
		return EINVAL;
	__atomic_fetch_add(&slots[key % SLOTS].generation, 1, __ATOMIC_ACQ_REL);
	return 0;
}

SNARL_LIB void *pthread_getspecific(pthread_key_t key)
{
	return values[key % SLOTS].key == key ? values[key % SLOTS].value : NULL;
}

SNARL_LIB int pthread_setspecific(pthread_key_t key, const void *value)
{
	if (!is_live(key))
		return EINVAL;
	values[key % SLOTS].key = key;
	values[key % SLOTS].value = (void *)value;
	if (slots_used <= key % SLOTS)
		slots_used = key % SLOTS + 1;
	return 0;
}

/* A destructor may set values again, and so ask for another round. */
void __snarl_destroy_keys(void)
{
	for (int round = 0; round < DESTRUCTOR_ROUNDS && slots_used; round++) {
		unsigned count = slots_used;

		slots_used = 0;
		for (unsigned slot = 0; slot < count; slot++) {
			void *value = values[slot].value;
			void (*destructor)(void *) = __atomic_load_n(&slots[slot].destructor, __ATOMIC_RELAXED);

			if (value && destructor && is_live(values[slot].key)) {
				values[slot].value = NULL;
				destructor(value);
			}
		}
	}
}
