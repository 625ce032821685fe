/*
 * BUG(1) memory: KASAN: use-after-free Read in pop
 * BUG(2) tso memory: KASAN: use-after-free Read in pop
 * BUG(3) weak data-race: KCSAN: data-race in use_ring / use_ring
 * BUG(4) weak assertion: assertion failed in use_seqlock: a == b
 * BUG(5) weak data-race: KCSAN: data-race in use_queue / use_queue
 * BUG(6) tso assertion: assertion failed in main: taken == 3
 */
#include "planted.h"
#include "together.h"
#include <stdatomic.h>
#include <stdlib.h>

#define load(object, order) atomic_load_explicit(object, memory_order_##order)
#define store(object, value, order) atomic_store_explicit(object, value, memory_order_##order)
#define fence(order) atomic_thread_fence(memory_order_##order)

/* Treiber's stack, with hazard pointers. */
struct node { int value; struct node *_Atomic next; };
static struct node *_Atomic top, *_Atomic hazards[2];

static void push(int value)
{
	struct node *node = malloc(sizeof(*node)), *old = load(&top, relaxed);

	node->value = value;
	do
		store(&node->next, old, relaxed);
	while (!atomic_compare_exchange_weak_explicit(&top, &old, node, memory_order_release, memory_order_relaxed));
}

static void *pop(void *role)
{
	long self = (long)role;
	struct node *node;

	for (;;) {
		node = top;
		if (BUG(2))
			store(&hazards[self], node, release);
		else
			hazards[self] = node;
		if (!BUG(1) && top != node)
			continue;
		if (atomic_compare_exchange_strong(&top, &node, load(&node->next, relaxed)))
			break;
	}
	hazards[self] = NULL;
	assert(node->value);
	while (hazards[!self] == node)
		sched_yield();
	free(node);
	return NULL;
}

static void *use_ring(void *consumes)
{
	static atomic_uint head, tail;
	static int slots[2];

	for (unsigned i = 0; i < 3; i++) {
		if (consumes) {
			while (load(&head, acquire) == i)
				;
			assert(slots[i % 2] == i + 1 || BUG(3));
			store(&tail, i + 1, release);
		} else {
			while (i - (BUG(3) ? load(&tail, relaxed) : load(&tail, acquire)) == 2)
				;
			slots[i % 2] = i + 1;
			atomic_store_explicit(&head, i + 1, BUG(3) ? memory_order_relaxed : memory_order_release);
		}
	}
	return NULL;
}

static void *use_seqlock(void *reads)
{
	static atomic_uint sequence, first, second;
	unsigned before, a, b;

	if (!reads) {
		store(&sequence, 1, relaxed);
		fence(release);
		store(&first, 1, relaxed);
		store(&second, 1, relaxed);
		store(&sequence, 2, release);
		return NULL;
	}
	do {
		before = load(&sequence, acquire);
		a = load(&first, relaxed);
		b = load(&second, relaxed);
		if (!BUG(4))
			fence(acquire);
	} while (before % 2 || load(&sequence, relaxed) != before);
	assert(a == b);
	return NULL;
}

/* Many producers and one consumer, linked by an exchange. */
static void *use_queue(void *produces)
{
	static struct node stub, *_Atomic last = &stub;

	if (produces) {
		struct node *node = calloc(1, sizeof(*node));

		node->value = 1;
		struct node *before = atomic_exchange_explicit(&last, node, memory_order_acq_rel);
		atomic_store_explicit(&before->next, node, BUG(5) ? memory_order_relaxed : memory_order_release);
		return NULL;
	}
	struct node *at = &stub, *next;
	for (int i = 0; i < 2; i++, at = next) {
		while (!(next = load(&at->next, consume)))
			;
		next->value++;
	}
	return NULL;
}

/* The owner of a work-stealing deque takes from one end while a thief takes from the other. */
static atomic_int front, back = 3, taken;

static void *use_deque(void *steals)
{
	for (;;) {
		int first, end;

		if (steals) {
			first = load(&front, acquire);
			fence(seq_cst);
			if (first >= load(&back, acquire))
				return NULL;
			taken += atomic_compare_exchange_strong(&front, &first, first + 1);
			continue;
		}
		store(&back, end = load(&back, relaxed) - 1, relaxed);
		if (!BUG(6))
			fence(seq_cst);
		first = load(&front, relaxed);
		if (first >= end) {
			int won = first == end && atomic_compare_exchange_strong(&front, &first, first + 1);

			store(&back, end + 1, relaxed);
			taken += won;
			return NULL;
		}
		taken++;
	}
}

int main(void)
{
	push(1), push(2);
	together(2, pop);
	together(2, use_ring);
	together(2, use_seqlock);
	together(3, use_queue);
	together(2, use_deque);
	assert(taken == 3);
}
