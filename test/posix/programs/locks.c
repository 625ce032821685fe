/*
 * BUG(1) lock-order: .*deadlock in dine
 * BUG(2) deadlock: deadlock in nest
 * BUG(3) lock-misuse: .* in stranger
 * BUG(4) data-race: KCSAN: data-race in .*read_table
 * BUG(5) deadlock: deadlock in upgrade
 * BUG(6) data-race: KCSAN: data-race in count / count
 * BUG(7) hang: INFO: task hung in (transfer|main)
 * BUG(8) memory: KASAN: use-after-free Write in release
 * BUG(9) memory: KASAN: use-after-free Read in release
 */
#define _GNU_SOURCE
#include "planted.h"
#include "together.h"
#include <errno.h>
#include <stdlib.h>

static pthread_mutex_t forks[3] = { [0 ... 2] = PTHREAD_MUTEX_INITIALIZER };
static int uses[3];

static void *dine(void *argument)
{
	int left = (long)argument, right = (left + 1) % 3;
	int first = BUG(1) || left < right ? left : right, second = left + right - first;

	pthread_mutex_lock(&forks[first]);
	pthread_mutex_lock(&forks[second]);
	uses[left]++, uses[right]++;
	pthread_mutex_unlock(&forks[second]);
	pthread_mutex_unlock(&forks[first]);
	return NULL;
}

/* Opposite orders, which backing off makes safe. */
static void *transfer(void *argument)
{
	int from = (long)argument, to = !from;

	for (;;) {
		pthread_mutex_lock(&forks[from]);
		if (!pthread_mutex_trylock(&forks[to]))
			break;
		if (BUG(7))
			return NULL;
		pthread_mutex_unlock(&forks[from]);
		sched_yield();
	}
	uses[from]--, uses[to]++;
	pthread_mutex_unlock(&forks[from]);
	pthread_mutex_unlock(&forks[to]);
	return NULL;
}

static pthread_mutex_t recursive, checked = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
static int depth;

static void *nest(void *argument)
{
	pthread_mutex_lock(&recursive);
	pthread_mutex_lock(&recursive);
	assert(pthread_mutex_trylock(&recursive) == 0);
	pthread_mutex_unlock(&recursive);
	pthread_mutex_unlock(&recursive);
	depth++;
	pthread_mutex_unlock(&recursive);
	assert(pthread_mutex_unlock(&recursive) == EPERM);

	assert(pthread_mutex_lock(&checked) == 0);
	assert(pthread_mutex_lock(&checked) == EDEADLK && pthread_mutex_trylock(&checked) == EBUSY);
	assert(pthread_mutex_unlock(&checked) == 0 && pthread_mutex_unlock(&checked) == EPERM);
	return NULL;
}

static void *stranger(void *argument)
{
	assert(pthread_mutex_trylock(&forks[0]) == EBUSY);
	if (BUG(3))
		pthread_mutex_unlock(&forks[0]);
	return NULL;
}

static pthread_rwlock_t table_lock = PTHREAD_RWLOCK_INITIALIZER;
static int table[2];

static void *read_table(void *argument)
{
	pthread_rwlock_rdlock(&table_lock);
	pthread_rwlock_rdlock(&table_lock);
	assert(table[0] == table[1] || BUG(4));
	if (BUG(4))
		table[1]++;
	assert(pthread_rwlock_trywrlock(&table_lock) == EBUSY);
	pthread_rwlock_unlock(&table_lock);
	pthread_rwlock_unlock(&table_lock);
	return NULL;
}

static void *upgrade(void *argument)
{
	if (argument)
		return read_table(NULL);
	pthread_rwlock_rdlock(&table_lock);
	if (!BUG(5))
		pthread_rwlock_unlock(&table_lock);
	pthread_rwlock_wrlock(&table_lock);
	table[0]++, table[1]++;
	pthread_rwlock_unlock(&table_lock);
	return NULL;
}

static pthread_spinlock_t spin;
static int counted;

static void *count(void *argument)
{
	int locked = 1;

	if (BUG(6))
		locked = !pthread_spin_trylock(&spin);
	else
		pthread_spin_lock(&spin);
	counted++;
	if (locked)
		pthread_spin_unlock(&spin);
	return NULL;
}

/* POSIX lets the last user free a mutex as soon as it has unlocked it. */
static struct shared { pthread_mutex_t lock; pthread_cond_t left; int users; } *shared;

static void *release(void *argument)
{
	if (BUG(8) && argument)
		shared->users = 1;
	pthread_mutex_lock(&shared->lock);
	int last = --shared->users == 0;
	if (!BUG(9))
		pthread_cond_signal(&shared->left);
	pthread_mutex_unlock(&shared->lock);
	if (BUG(9))
		pthread_cond_signal(&shared->left);
	if (last) {
		pthread_mutex_destroy(&shared->lock);
		free(shared);
	}
	return NULL;
}

int main(void)
{
	pthread_mutexattr_t attributes;

	together(3, dine);
	together(2, transfer);
	assert(uses[0] + uses[1] + uses[2] == 6);

	pthread_mutexattr_init(&attributes);
	pthread_mutexattr_settype(&attributes, BUG(2) ? PTHREAD_MUTEX_NORMAL : PTHREAD_MUTEX_RECURSIVE);
	pthread_mutex_init(&recursive, &attributes);
	together(2, nest);

	pthread_mutex_lock(&forks[0]);
	together(1, stranger);
	pthread_mutex_unlock(&forks[0]);

	together(3, upgrade);
	pthread_spin_init(&spin, PTHREAD_PROCESS_PRIVATE);
	together(2, count);

	shared = malloc(sizeof(*shared));
	*shared = (struct shared){ PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 2 };
	together(2, release);
}
