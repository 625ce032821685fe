#define SNARL_PORT
#include <snarl.h>
#include "kernel.h"

void gate_init(struct gate *gate, const char *name) { snarl_lock_init(gate, 0, name); }

int gate_enter(struct gate *gate)
{
	int saved = snarl_irq_set(0);

	snarl_lock(gate, SNARL_LOCK_SPIN);
	return saved;
}

void gate_leave(struct gate *gate, int saved)
{
	snarl_unlock(gate, 0);
	snarl_irq_set(saved);
}

int await(const void *event, struct gate *gate, int saved)
{
	snarl_wait_prepare(event, SNARL_WAIT_INTERRUPTIBLE);
	gate_leave(gate, saved);
	int status = snarl_wait_commit(SNARL_FOREVER);
	gate_enter(gate);
	return status == SNARL_INTERRUPTED ? -1 : 0;
}

void post(const void *event) { snarl_wake(event, SNARL_WAKE_ALL); }
void *grab(unsigned size) { return snarl_alloc(size, 0, SNARL_ALLOC_MAY_FAIL); }
void drop(void *block) { snarl_free(block); }
void halt(const char *why) { snarl_fail(why); }
