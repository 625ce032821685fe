/* Three threads push onto a lock-free stack, and main takes it apart. */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#define THREADS 3
#define PUSHES 2

struct node {
	struct node *next;
	int value;
};

static _Atomic(struct node *) top;

static void *push(void *unused)
{
	for (int i = 0; i < PUSHES; i++) {
		struct node *node = malloc(sizeof(*node));
		struct node *old = atomic_load_explicit(&top, memory_order_relaxed);

		node->value = 1;
		do
			node->next = old;
		while (!atomic_compare_exchange_weak_explicit(&top, &old, node, memory_order_release, memory_order_relaxed));
	}
	return unused;
}

int main(void)
{
	pthread_t threads[THREADS];
	int sum = 0;

	for (int i = 0; i < THREADS; i++)
		pthread_create(&threads[i], 0, push, 0);
	for (int i = 0; i < THREADS; i++)
		pthread_join(threads[i], 0);
	for (struct node *node = atomic_exchange(&top, 0), *next; node; node = next) {
		next = node->next;
		sum += node->value;
		free(node);
	}
	assert(sum == THREADS * PUSHES);
	return 0;
}
