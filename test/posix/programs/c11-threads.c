/*
 * BUG(1) assertion: assertion failed in take: stock > 0
 * BUG(2) deadlock: deadlock in give
 * BUG(3) data-race: KCSAN: data-race in give / main
 */
#include "planted.h"
#include <assert.h>
#include <stdlib.h>
#include <threads.h>

static mtx_t lock, nested;
static cnd_t stocked;
static once_flag once = ONCE_FLAG_INIT;
static tss_t slot;
static thread_local int calls;
static _Atomic int destroyed;
static int stock, given;
static thrd_t threads[3];

static void destroy(void *value) { destroyed++; }
static void set_up(void) { tss_create(&slot, destroy); }

static int take(void *argument)
{
	call_once(&once, set_up);
	tss_set(slot, &calls);
	mtx_lock(&lock);
	while (!stock) {
		cnd_wait(&stocked, &lock);
		if (BUG(1))
			break;
	}
	assert(stock > 0);
	stock--;
	mtx_unlock(&lock);
	assert(tss_get(slot) == &calls);
	thrd_exit(-++calls);
}

static int give(void *argument)
{
	thrd_sleep(&(struct timespec){ .tv_nsec = 1000 }, NULL);
	mtx_lock(&nested);
	mtx_lock(&nested);
	while (mtx_trylock(&lock) == thrd_busy)
		thrd_yield();
	stock += 2;
	mtx_unlock(&lock);
	cnd_broadcast(&stocked);
	mtx_unlock(&nested);
	mtx_unlock(&nested);
	return given = 2;
}

int main(void)
{
	struct timespec when;
	int sum = 0, result;

	mtx_init(&lock, mtx_timed);
	mtx_init(&nested, BUG(2) ? mtx_plain : mtx_plain | mtx_recursive);
	cnd_init(&stocked);
	for (int i = 0; i < 3; i++)
		assert(thrd_create(&threads[i], i < 2 ? take : give, NULL) == thrd_success);
	for (int i = 0; i < 3; sum += result, i++) {
		if (BUG(3))
			given++;
		assert(thrd_join(threads[i], &result) == thrd_success);
	}
	assert(sum == 0 && destroyed == 2);

	timespec_get(&when, TIME_UTC);
	when.tv_sec++;
	assert(mtx_timedlock(&lock, &when) == thrd_success);
	while (cnd_timedwait(&stocked, &lock, &when) != thrd_timedout)
		;
	mtx_unlock(&lock);
	cnd_destroy(&stocked);
	mtx_destroy(&lock);
	return EXIT_SUCCESS;
}
