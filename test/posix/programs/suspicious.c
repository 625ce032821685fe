/*
 * Correct code that looks wrong to a tool.
 * BUG(1) lock-order: .*deadlock in lock_both
 * BUG(2) data-race: KCSAN: data-race in neighbours / neighbours
 * BUG(3) weak data-race: KCSAN: data-race in get_instance / use_instance
 */
#include "planted.h"
#include "together.h"
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void lock_both(pthread_mutex_t *first, pthread_mutex_t *second)
{
	pthread_mutex_lock(first);
	pthread_mutex_lock(second);
	pthread_mutex_unlock(second);
	pthread_mutex_unlock(first);
}

static void *behind_gate(void *role)
{
	static pthread_mutex_t gate, pair[2];

	if (!BUG(1))
		pthread_mutex_lock(&gate);
	lock_both(&pair[!role], &pair[!!role]);
	if (!BUG(1))
		pthread_mutex_unlock(&gate);
	return NULL;
}

static void *readers_cross(void *role)
{
	static pthread_rwlock_t pair[2];

	pthread_rwlock_rdlock(&pair[!role]);
	pthread_rwlock_rdlock(&pair[!!role]);
	pthread_rwlock_unlock(&pair[0]);
	pthread_rwlock_unlock(&pair[1]);
	return NULL;
}

/* Each call has new locks at the same addresses. */
static __attribute__((noinline)) void on_stack(int order)
{
	pthread_mutex_t pair[2] = { PTHREAD_MUTEX_INITIALIZER, PTHREAD_MUTEX_INITIALIZER };

	lock_both(&pair[order], &pair[!order]);
}

static struct node { pthread_mutex_t lock; struct node *next; } head;

/* Inserts at the end and removes the first, hand over hand. */
static void *walk(void *role)
{
	struct node *at = &head, *next;

	pthread_mutex_lock(&at->lock);
	for (; (next = at->next); at = next) {
		pthread_mutex_lock(&next->lock);
		pthread_mutex_unlock(&at->lock);
	}
	at->next = next = malloc(sizeof(*next));
	next->next = NULL;
	pthread_mutex_init(&next->lock, NULL);
	pthread_mutex_unlock(&at->lock);

	pthread_mutex_lock(&head.lock);
	pthread_mutex_lock(&(next = head.next)->lock);
	head.next = next->next;
	pthread_mutex_unlock(&next->lock);
	pthread_mutex_unlock(&head.lock);
	pthread_mutex_destroy(&next->lock);
	free(next);
	return NULL;
}

static struct { char bytes[2], text[2][3]; int a : 4, b : 4, : 0, c : 4; } packed;

static void *neighbours(void *role)
{
	packed.bytes[!role]++;
	strcpy(packed.text[!role], "ab");
	assert(!strcmp(packed.text[!role], "ab") && memchr(packed.text[!role], 'b', 3));
	if (role)
		packed.a++;
	else if (BUG(2))
		packed.b++;
	else
		packed.c++;
	return NULL;
}

static int *get_instance(void)
{
	static pthread_mutex_t lock;
	static int *_Atomic instance;
	int *found = atomic_load_explicit(&instance, memory_order_acquire);

	if (found)
		return found;
	pthread_mutex_lock(&lock);
	if (!(found = atomic_load_explicit(&instance, memory_order_relaxed))) {
		*(found = malloc(sizeof(*found))) = 1;
		atomic_store_explicit(&instance, found, BUG(3) ? memory_order_relaxed : memory_order_release);
	}
	pthread_mutex_unlock(&lock);
	return found;
}

static void *use_instance(void *role) { return (void *)(long)*get_instance(); }

/* Three kinds of waiting that are no livelock: with back-off, with a counter, and by taking a lock. */
static void *wait_busily(void *role)
{
	static pthread_mutex_t lock;
	static atomic_int stage;
	static int done;
	unsigned laps = 0;

	if (role) {
		for (int delay = 1; stage != 1; delay = delay < 8 ? delay * 2 : delay)
			for (volatile int i = 0; i < delay; i++)
				;
		stage = 2;
		pthread_mutex_lock(&lock);
		done = 1;
		pthread_mutex_unlock(&lock);
		return NULL;
	}
	usleep(5);
	stage = 1;
	while (stage != 2)
		laps++;
	for (int seen = 0; !seen; pthread_mutex_unlock(&lock)) {
		pthread_mutex_lock(&lock);
		seen = done;
	}
	return (void *)(long)laps;
}

/* Each child works on its parent's stack. */
static void *fibonacci(void *argument)
{
	int *n = argument, parts[2] = { *n - 1, *n - 2 };
	pthread_t child;

	if (*n < 2)
		return NULL;
	pthread_create(&child, NULL, fibonacci, &parts[0]);
	fibonacci(&parts[1]);
	pthread_join(child, NULL);
	*n = parts[0] + parts[1];
	return NULL;
}

int main(void)
{
	int n = 4;

	together(2, behind_gate);
	together(2, readers_cross);
	on_stack(0), on_stack(1);
	together(2, walk);
	together(2, neighbours);
	together(2, use_instance);
	together(2, wait_busily);
	fibonacci(&n);
	assert(n == 3);
}
