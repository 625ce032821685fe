/*
 * BUG(1) weak assertion: assertion failed in pass_message: .*
 * BUG(2) weak assertion: assertion failed in pass_with_fences: .*
 * BUG(3) tso assertion: assertion failed in main: seen\[0\] \|\| seen\[1\]
 * BUG(4) tso assertion: assertion failed in main: fenced\[0\] \|\| fenced\[1\]
 * BUG(5) weak assertion: assertion failed in main: .*views.*
 * BUG(6) weak data-race: KCSAN: data-race in pass_along / pass_along
 * BUG(7) weak data-race: KCSAN: data-race in put_reference / put_reference
 * BUG(8) tso data-race: KCSAN: data-race in peterson / peterson
 */
#include "planted.h"
#include "together.h"
#include <stdatomic.h>
#include <stdlib.h>

#define load(object, order) atomic_load_explicit(object, memory_order_##order)
#define store(object, value, order) atomic_store_explicit(object, value, memory_order_##order)
#define fence(order) atomic_thread_fence(memory_order_##order)

static void *pass_message(void *role)
{
	static atomic_int data, ready;

	if (role) {
		while (!load(&ready, acquire))
			;
		assert(load(&data, relaxed));
		return NULL;
	}
	store(&data, 1, relaxed);
	if (BUG(1))
		store(&ready, 1, relaxed);
	else
		store(&ready, 1, release);
	return NULL;
}

static void *pass_with_fences(void *role)
{
	static atomic_int ready;
	static int data;

	if (!role) {
		data = 1;
		fence(release);
		store(&ready, 1, relaxed);
	} else if (load(&ready, relaxed)) {
		if (BUG(2))
			atomic_signal_fence(memory_order_seq_cst);
		else
			fence(acquire);
		assert(data);
	}
	return NULL;
}

static int seen[2], fenced[2], views[2];

static void *store_then_load(void *role)
{
	static atomic_int flags[2], others[2];
	long self = (long)role;

	if (BUG(3)) {
		store(&flags[self], 1, release);
		seen[self] = load(&flags[!self], acquire);
	} else {
		flags[self] = 1;
		seen[self] = flags[!self];
	}
	store(&others[self], 1, relaxed);
	if (BUG(4))
		fence(acq_rel);
	else
		fence(seq_cst);
	fenced[self] = load(&others[!self], relaxed);
	return NULL;
}

/* Two readers may not disagree on which of two independent stores came first. */
static void *independent_reads(void *role)
{
	static atomic_int cells[2];
	long which = (long)role % 2;

	if ((long)role < 2)
		atomic_store_explicit(&cells[which], 1, BUG(5) ? memory_order_release : memory_order_seq_cst);
	else if (BUG(5))
		views[which] = load(&cells[which], acquire) && !load(&cells[!which], acquire);
	else
		views[which] = cells[which] && !cells[!which];
	return NULL;
}

/* A relaxed read-modify-write carries a release sequence on; a store ends it. */
static void *pass_along(void *role)
{
	static atomic_int stage;
	static int data;

	if ((long)role == 0) {
		data = 1;
		store(&stage, 1, release);
	} else if ((long)role == 1) {
		while (load(&stage, relaxed) != 1)
			;
		if (BUG(6))
			store(&stage, 2, relaxed);
		else
			atomic_fetch_add_explicit(&stage, 1, memory_order_relaxed);
	} else {
		while (load(&stage, relaxed) != 2)
			;
		load(&stage, acquire);
		data++;
	}
	return NULL;
}

static struct counted { atomic_int references; int marks[2]; } *counted;

static void *put_reference(void *role)
{
	counted->marks[(long)role] = 1;
	if (atomic_fetch_sub_explicit(&counted->references, 1, memory_order_release) == 1) {
		if (!BUG(7))
			fence(acquire);
		counted->marks[0] += counted->marks[1];
		free(counted);
	}
	return NULL;
}

static void *peterson(void *role)
{
	static atomic_int wants[2], turn;
	static int inside;
	long self = (long)role;

	if (BUG(8)) {
		store(&wants[self], 1, release);
		store(&turn, !self, release);
	} else {
		wants[self] = 1;
		turn = !self;
	}
	while (wants[!self] && turn != self)
		;
	inside++;
	store(&wants[self], 0, release);
	return NULL;
}

int main(void)
{
	together(2, pass_message);
	together(2, pass_with_fences);
	together(2, store_then_load);
	assert(seen[0] || seen[1]);
	assert(fenced[0] || fenced[1]);
	together(4, independent_reads);
	assert(!views[0] || !views[1]);
	together(3, pass_along);
	counted = calloc(1, sizeof(*counted));
	atomic_init(&counted->references, 2);
	together(2, put_reference);
	together(2, peterson);
}
