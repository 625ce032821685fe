/*
 * BUG(1) assertion: assertion failed in main: counter == 2
 * BUG(2) weak data-race: KCSAN: data-race in use_flag / use_flag
 * BUG(3) hang: INFO: task hung in use_tickets
 * BUG(4) assertion: assertion failed in main: swapped
 */
#include "planted.h"
#include "together.h"
#include <immintrin.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

struct pair { uint32_t a, b; };
struct wide { uint64_t a, b; };

static atomic_int counter;
static _Atomic uint8_t bytes[2];
static _Atomic uint64_t big = UINT32_MAX;
static _Atomic double real;
static _Atomic float single;
static _Atomic struct pair pair;
static _Atomic struct wide wide;
static int cells[3], *_Atomic cursor = cells;
static unsigned __int128 huge;
static unsigned legacy, bits = 0xf0, most;
static short half;
static unsigned mixed;
static atomic_uint mixed_atomic;

static void *update_all(void *role)
{
	long self = (long)role;

	if (BUG(1))
		counter = counter + 1;
	else
		counter++;
	bytes[self] += 200;
	bytes[self] *= 2;
	big++;
	real += 0.5;
	single -= 1;
	*atomic_fetch_add(&cursor, 1) = 1;

	struct pair old = pair;
	while (!atomic_compare_exchange_weak(&pair, &old, ((struct pair){ old.a + 1, old.b - 1 })))
		;
	struct wide before = wide;
	while (!atomic_compare_exchange_weak(&wide, &before, ((struct wide){ before.a + 1, before.b + 2 })))
		;
	for (unsigned __int128 seen = 0, found; (found = __sync_val_compare_and_swap(&huge, seen, seen + UINT64_MAX)) != seen;)
		seen = found;

	__sync_fetch_and_add(&legacy, 3);
	__sync_sub_and_fetch(&legacy, 1);
	__sync_fetch_and_or(&bits, 1 << self);
	__atomic_and_fetch(&bits, ~(0x10 << self), __ATOMIC_ACQ_REL);
	__atomic_fetch_xor(&half, 1 << self, __ATOMIC_RELAXED);
	__atomic_fetch_max(&most, self + 5, __ATOMIC_RELAXED);
	__sync_synchronize();

	/* Only GCC mixes the families like this. */
	atomic_fetch_add(&mixed, 1);
	__atomic_fetch_add(&mixed_atomic, atomic_load((const unsigned *)&mixed) > 0, __ATOMIC_RELAXED);
	__sync_fetch_and_add(&mixed_atomic, 1);
	return NULL;
}

static void *use_flag(void *role)
{
	static atomic_flag flag = ATOMIC_FLAG_INIT;
	static int guarded;

	while (atomic_flag_test_and_set_explicit(&flag, memory_order_acquire))
		_mm_pause();
	guarded++;
	/* An order that is known only when the program runs. */
	atomic_flag_clear_explicit(&flag, BUG(2) ? memory_order_relaxed : memory_order_release);
	return NULL;
}

static void *use_old_builtins(void *role)
{
	static volatile int held, other;
	static int guarded[2];

	while (__sync_lock_test_and_set(&held, 1))
		while (held)
			;
	guarded[0]++;
	__sync_lock_release(&held);

	while (!__sync_bool_compare_and_swap(&other, 0, 1))
		sched_yield();
	guarded[1]++;
	__sync_synchronize();
	other = 0;
	return NULL;
}

static void *use_tickets(void *role)
{
	static unsigned next, serving, guarded;
	unsigned ticket = __atomic_load_n(&next, __ATOMIC_RELAXED);

	if (BUG(3))
		__atomic_store_n(&next, ticket + 1, __ATOMIC_RELAXED);
	else
		ticket = __atomic_fetch_add(&next, 1, __ATOMIC_RELAXED);
	while (__atomic_load_n(&serving, __ATOMIC_ACQUIRE) != ticket)
		__builtin_ia32_pause();
	guarded++;
	__atomic_store_n(&serving, ticket + 1, __ATOMIC_RELEASE);
	return NULL;
}

int main(void)
{
	together(2, update_all);
	struct pair p = pair;
	struct wide w = wide;
	assert(counter == 2);
	assert(bytes[0] == 144 && bytes[1] == 144 && big == UINT32_MAX + 2ULL && real == 1 && single == -2);
	assert(cursor == cells + 2 && cells[0] + cells[1] == 2 && p.a == 2 && p.b == -2U && w.a == 2 && w.b == 4);
	assert(huge == (unsigned __int128)UINT64_MAX * 2 && legacy == 4 && bits == 0xc3 && half == 3 && most == 6);
	assert(mixed == 2 && mixed_atomic == 4);
	assert(atomic_is_lock_free(&big) && !atomic_is_lock_free(&wide));
	int two = 2, swapped = BUG(4) ? atomic_compare_exchange_weak(&counter, &two, 0) : atomic_compare_exchange_strong(&counter, &two, 0);
	assert(swapped);
	together(3, use_flag);
	together(2, use_old_builtins);
	together(3, use_tickets);
}
