/* An interface with a watchdog under its mutex, a lockless statistics callout and a transmit task. */
#include <sys/callout.h>
#include <sys/malloc.h>
#include <sys/mutex.h>
#include <sys/taskqueue.h>
#include "../twin.h"

TWIN(lock_not_given, "assertion", "watchdog");
TWIN(stops_unlocked, "lock-misuse", "lock not held in sys_stop");
TWIN(stop_for_drain, "memory", "use-after-free .*in sample");
TWIN(drains_under_mutex, "lock-misuse", "sleeping with a non-sleepable lock held in sys_detach");
TWIN(callout_sleeps, "lock-misuse", "sleeping with a non-sleepable lock held in sample");
TWIN(task_not_drained, "memory", "use-after-free .*in transmit");

struct softc {
	struct mtx lock;
	struct callout watchdog, sampler;
	struct task transmit;
	bool running;
	int samples, queued, sent;
};

static void watchdog(void *argument)
{
	struct softc *sc = argument;

	if (lock_not_given)
		mtx_lock(&sc->lock);
	mtx_assert(&sc->lock, MA_OWNED);
	KASSERT(sc->running, ("watchdog of a stopped interface"));
	callout_schedule(&sc->watchdog, hz);
	if (lock_not_given)
		mtx_unlock(&sc->lock);
}

static void sample(void *argument)
{
	struct softc *sc = argument;

	free(malloc(8, M_TEMP, callout_sleeps ? M_WAITOK : M_NOWAIT), M_TEMP);
	if (++sc->samples < 3)
		callout_reset(&sc->sampler, 10, sample, sc);
}

static void transmit(void *argument, int pending)
{
	struct softc *sc = argument;

	mtx_lock(&sc->lock);
	sc->sent += pending;
	MPASS(sc->sent <= sc->queued);
	mtx_unlock(&sc->lock);
}

static struct softc *sys_attach(void)
{
	struct softc *sc = malloc(sizeof(*sc), M_DEVBUF, M_WAITOK | M_ZERO);

	mtx_init(&sc->lock, "if0", "network driver", MTX_DEF);
	callout_init_mtx(&sc->watchdog, lock_not_given ? NULL : &sc->lock, 0);
	callout_init(&sc->sampler, 1);
	TASK_INIT(&sc->transmit, 0, transmit, sc);
	MPASS(callout_stop(&sc->sampler) == -1);
	callout_reset(&sc->sampler, 10, sample, sc);
	return sc;
}

static int sys_start(struct softc *sc)
{
	mtx_lock(&sc->lock);
	sc->running = true;
	sc->queued++;
	callout_reset(&sc->watchdog, hz, watchdog, sc);
	MPASS(callout_active(&sc->watchdog));
	mtx_unlock(&sc->lock);
	return taskqueue_enqueue(taskqueue_thread, &sc->transmit);
}

static int sys_stop(struct softc *sc)
{
	mtx_lock(&sc->lock);
	if (!stops_unlocked)
		MPASS((callout_stop(&sc->watchdog) == 1) == sc->running || lock_not_given);
	sc->running = false;
	mtx_unlock(&sc->lock);
	if (stops_unlocked)
		callout_stop(&sc->watchdog);
	return 0;
}

static int sys_detach(struct softc *sc)
{
	if (drains_under_mutex)
		mtx_lock(&sc->lock);
	callout_drain(&sc->watchdog);
	if (drains_under_mutex)
		mtx_unlock(&sc->lock);
	if (stop_for_drain)
		callout_stop(&sc->sampler);
	else
		callout_drain(&sc->sampler);
	if (!task_not_drained) {
		taskqueue_drain(taskqueue_thread, &sc->transmit);
		MPASS(sc->sent == sc->queued);
	}
	mtx_destroy(&sc->lock);
	free(sc, M_DEVBUF);
	return 0;
}

SNARL_SYSCALL(sys_attach, "attach() -> interface");
SNARL_SYSCALL(sys_start, "start(sc: interface)");
SNARL_SYSCALL(sys_stop, "stop(sc: interface)");
SNARL_SYSCALL(sys_detach, "detach(sc: consumes interface)");
