/*
 * BUG(1) assertion: assertion failed in wait_for_go: go
 * BUG(2) hang: INFO: task hung in wait_for_go
 * BUG(3) hang: INFO: task hung in trade
 * BUG(4) data-race: KCSAN: data-race in phases / phases
 * BUG(5) hang: INFO: task hung in phases
 * BUG(6) lock-misuse: .* in wait_for_go
 * BUG(7) data-race: KCSAN: data-race in trade / trade
 * BUG(8) hang: INFO: task hung in use_futex
 */
#include "planted.h"
#include "together.h"
#include <errno.h>
#include <fcntl.h>
#include <linux/futex.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static atomic_int go;

static void *wait_for_go(void *argument)
{
	if (!argument) {
		if (!BUG(2))
			pthread_mutex_lock(&lock);
		go = 1;
		pthread_cond_broadcast(&changed);
		if (!BUG(2))
			pthread_mutex_unlock(&lock);
		return NULL;
	}
	if (!BUG(6))
		pthread_mutex_lock(&lock);
	/* With `if`, only a spurious wake-up breaks this. */
	while (!go) {
		pthread_cond_wait(&changed, &lock);
		if (BUG(1))
			break;
	}
	assert(go);
	pthread_mutex_unlock(&lock);
	return NULL;
}

static sem_t room, items, *turn;
static int ring[2], in, out, total;

static void *trade(void *argument)
{
	int produces = (long)argument % 2;

	for (int i = 1; i <= 2; i++) {
		if (BUG(3))
			sem_wait(turn);
		sem_wait(produces ? &room : &items);
		if (!BUG(3))
			sem_wait(turn);
		if (produces)
			ring[in++ % 2] = i;
		else
			total += ring[out++ % 2];
		sem_post(turn);
		sem_post(produces ? &items : &room);
	}
	return NULL;
}

static pthread_barrier_t *barrier;
static int cells[3];
static atomic_int leaders;

static void *phases(void *argument)
{
	long self = (long)argument;

	for (int round = 1; round <= 2; round++) {
		cells[self] = round;
		leaders += pthread_barrier_wait(barrier) == PTHREAD_BARRIER_SERIAL_THREAD;
		assert(cells[(self + 1) % 3] >= round);
		if (!BUG(4) && !(BUG(5) && self))
			pthread_barrier_wait(barrier);
	}
	/* Whoever is chosen may free the barrier while the others are still leaving it. */
	pthread_barrier_t *last = barrier;
	if (pthread_barrier_wait(last)) {
		assert(pthread_barrier_destroy(last) == 0);
		free(last);
	}
	return NULL;
}

static atomic_int word;
static int guarded;

/* 0 is free, 1 held, 2 held with sleepers. */
static void *use_futex(void *argument)
{
	int free = 0;

	if (!atomic_compare_exchange_strong(&word, &free, 1))
		while (atomic_exchange(&word, 2)) {
			syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 2, NULL, NULL, 0);
			if (BUG(8) && !atomic_exchange(&word, 1))
				break;
		}
	guarded++;
	if (atomic_exchange(&word, 0) == 2)
		syscall(SYS_futex, &word, FUTEX_WAKE_PRIVATE, 1, NULL, NULL, 0);
	return NULL;
}

int main(void)
{
	int value;

	together(3, wait_for_go);

	sem_init(&room, 0, 2);
	sem_init(&items, 0, 0);
	turn = sem_open("/turn", O_CREAT | O_EXCL, 0600, BUG(7) ? 2 : 1);
	assert(sem_open("/turn", 0) == turn && !sem_unlink("/turn") && sem_open("/turn", 0) == SEM_FAILED);
	together(4, trade);
	assert(total == 6 && sem_trywait(&items) == -1 && errno == EAGAIN);
	assert(!sem_getvalue(&room, &value) && value == 2);

	pthread_barrier_init(barrier = malloc(sizeof(*barrier)), NULL, 3);
	together(3, phases);
	assert(leaders == 2);

	together(3, use_futex);
	assert(guarded == 3);
}
