/* BUG(1) data-race: KCSAN: data-race in arrive / arrive */
#include "planted.h"
#include "together.h"

#define THREADS 300

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_barrier_t everyone;
static int arrived;

static void *arrive(void *role)
{
	pthread_mutex_lock(&lock);
	arrived++;
	pthread_mutex_unlock(&lock);
	pthread_barrier_wait(&everyone);
	assert(arrived >= THREADS);
	if (BUG(1) && (long)role == 290)
		arrived++;
	return NULL;
}

int main(void)
{
	pthread_barrier_init(&everyone, NULL, THREADS);
	together(THREADS, arrive);
}
