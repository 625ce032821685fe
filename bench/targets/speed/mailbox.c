/* A producer hands items to a consumer through a two-slot queue with condition variables. */
#include <assert.h>
#include <pthread.h>

#define ITEMS 4
#define SLOTS 2

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int slots[SLOTS], head, tail;

static void *produce(void *unused)
{
	for (int i = 0; i < ITEMS; i++) {
		pthread_mutex_lock(&lock);
		while (head - tail == SLOTS)
			pthread_cond_wait(&changed, &lock);
		slots[head++ % SLOTS] = i;
		pthread_cond_signal(&changed);
		pthread_mutex_unlock(&lock);
	}
	return unused;
}

static void *consume(void *unused)
{
	for (int i = 0; i < ITEMS; i++) {
		pthread_mutex_lock(&lock);
		while (head == tail)
			pthread_cond_wait(&changed, &lock);
		int item = slots[tail++ % SLOTS];
		assert(item == i);
		pthread_cond_signal(&changed);
		pthread_mutex_unlock(&lock);
	}
	return unused;
}

int main(void)
{
	pthread_t producer, consumer;

	head = tail = 0;
	pthread_create(&producer, 0, produce, 0);
	pthread_create(&consumer, 0, consume, 0);
	pthread_join(producer, 0);
	pthread_join(consumer, 0);
	return 0;
}
