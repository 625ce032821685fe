/* A message queue on condition variables, and a busy flag on msleep. */
#include <sys/condvar.h>
#include <sys/malloc.h>
#include <sys/mutex.h>
#include <sys/queue.h>
#include "../twin.h"

TWIN(no_recheck, "memory|assertion", "sys_receive");
TWIN(signals_one, "hang", "task hung in sys_receive");
TWIN(second_mutex, "lock-misuse", "sleeping with a non-sleepable lock held in sys_send");
TWIN(drops_before_sleep, "hang", "task hung in sys_exclusive");

struct message {
	TAILQ_ENTRY(message) link;
	int value;
};
static TAILQ_HEAD(, message) queue = TAILQ_HEAD_INITIALIZER(queue);
static struct mtx lock, outer;
static struct cv filled, emptied;
static bool closed, busy;
static int uses;

static void setup(void)
{
	mtx_init(&lock, "queue", NULL, MTX_DEF);
	mtx_init(&outer, "outer", NULL, MTX_DEF);
	cv_init(&filled, "filled");
	cv_init(&emptied, "emptied");
}

static int sys_send(void)
{
	struct message *message = malloc(sizeof(*message), M_TEMP, M_WAITOK);
	int error = 0;

	message->value = 1;
	if (second_mutex)
		mtx_lock(&outer);
	mtx_lock(&lock);
	while (!TAILQ_EMPTY(&queue) && !error)
		error = cv_timedwait(&emptied, &lock, hz);
	MPASS(mtx_owned(&lock) && (!error || error == EWOULDBLOCK));
	if (error) {
		free(message, M_TEMP);
	} else {
		TAILQ_INSERT_TAIL(&queue, message, link);
		cv_signal(&filled);
	}
	mtx_unlock(&lock);
	if (second_mutex)
		mtx_unlock(&outer);
	return -error;
}

static int sys_receive(void)
{
	struct message *message;
	int error = 0;

	mtx_lock(&lock);
	while (TAILQ_EMPTY(&queue) && !closed && !(error = cv_wait_sig(&filled, &lock)) && !no_recheck)
		;
	if (!error && !closed) {
		message = TAILQ_FIRST(&queue);
		MPASS(message->value == 1);
		TAILQ_REMOVE(&queue, message, link);
		free(message, M_TEMP);
		cv_signal(&emptied);
	}
	mtx_unlock(&lock);
	return -error;
}

static int sys_close(void)
{
	mtx_lock(&lock);
	closed = true;
	if (signals_one)
		cv_signal(&filled);
	else
		cv_broadcast(&filled);
	mtx_unlock(&lock);
	return 0;
}

static int sys_exclusive(void)
{
	mtx_lock(&lock);
	while (busy) {
		if (drops_before_sleep) {
			mtx_unlock(&lock);
			tsleep(&busy, PRIBIO, "busy", 0);
		} else {
			msleep(&busy, &lock, PRIBIO | PDROP, "busy", 0);
		}
		mtx_lock(&lock);
	}
	busy = true;
	mtx_unlock(&lock);
	uses++;
	mtx_lock(&lock);
	busy = false;
	wakeup_one(&busy);
	mtx_unlock(&lock);
	return 0;
}

SNARL_INIT(setup);
SNARL_SYSCALL(sys_send, "send()");
SNARL_SYSCALL(sys_receive, "receive()");
SNARL_SYSCALL(sys_close, "close()");
SNARL_SYSCALL(sys_exclusive, "exclusive()");
