/* Interrupt lines for request_irq. One interrupt source serves them all, so no two handlers run at once. */
#include <linux/interrupt.h>

#define MAX_ACTIONS 16

static struct action {
	unsigned irq, disables;
	irq_handler_t handler, thread;
	void *device;
	bool oneshot, installed;
	/* Stays set while free_irq waits for the handlers. */
	bool taken;
} actions[MAX_ACTIONS];
static int action_count;

/*
 * The handlers run under `running` and everything else is under `table`. Linux's own lock is dropped
 * around a handler, so neither is shown to lockdep.
 */
static char table, running;
#define QUIETLY (SNARL_LOCK_SPIN | SNARL_LOCK_NO_ORDER)
DEFINE_LOCK_GUARD_0(table, (local_irq_save(_T->flags), snarl_lock(&table, QUIETLY)),
		    (snarl_unlock(&table, 0), local_irq_restore(_T->flags)), unsigned long flags)

#define for_each_action(at, line) \
	for (struct action *at = actions; at < actions + action_count; at++) \
		if (at->installed && at->irq == (line))

static void run_thread(struct action *action)
{
	action->thread(action->irq, action->device);
}

static void interrupt(void)
{
	struct action *action, copy;

	snarl_lock(&running, QUIETLY);
	scoped_guard(table) {
		action = &actions[action_count > 1 ? snarl_choose(action_count) : 0];
		copy = *action;
	}
	if (copy.installed && !copy.disables && !(copy.oneshot && snarl_defer_state(action))) {
		if (!copy.handler || copy.handler(copy.irq, copy.device) == IRQ_WAKE_THREAD)
			snarl_defer(action, copy.thread ? run_thread : NULL, action, 0, 0, SNARL_DEFER_THREAD);
	}
	snarl_unlock(&running, 0);
}
SNARL_IRQ(interrupt);

SNARL_LIB int request_threaded_irq(unsigned irq, irq_handler_t handler, irq_handler_t thread, unsigned long flags,
				   const char *name, void *device)
{
	int slot = 0;

	might_sleep();
	if (!handler && !thread)
		return -EINVAL;
	guard(table)();
	for_each_action(other, irq)
		if (!(flags & IRQF_SHARED))
			return -EBUSY;
	while (slot < action_count && actions[slot].taken)
		slot++;
	if (slot == MAX_ACTIONS)
		return -ENOMEM;
	action_count += slot == action_count;
	actions[slot] = (struct action){
		irq, !!(flags & IRQF_NO_AUTOEN), handler, thread, device, flags & IRQF_ONESHOT, true, true,
	};
	return 0;
}

static void wait_for_handlers(void)
{
	guard(irqsave)();
	snarl_lock(&running, QUIETLY);
	snarl_unlock(&running, 0);
}

SNARL_LIB void synchronize_irq(unsigned irq)
{
	struct action *threaded[MAX_ACTIONS];
	int count = 0;

	wait_for_handlers();
	scoped_guard(table)
		for_each_action(action, irq)
			if (action->thread)
				threaded[count++] = action;
	while (count) {
		might_sleep();
		__snarl_flush(threaded[--count]);
	}
}

SNARL_LIB void free_irq(unsigned irq, void *device)
{
	struct action *found = NULL;

	might_sleep();
	scoped_guard(table)
		for_each_action(action, irq)
			if (!found && action->device == device)
				(found = action)->installed = false;
	if (!found) {
		snarl_warn("free_irq of a handler that is not installed");
		return;
	}
	wait_for_handlers();
	__snarl_flush(found);
	guard(table)();
	found->taken = false;
}

static void add_disables(unsigned irq, int delta)
{
	bool found = false;

	guard(table)();
	for_each_action(action, irq) {
		found = true;
		if (delta < 0 && !action->disables)
			snarl_warn("unbalanced enable_irq");
		else
			action->disables += delta;
	}
	if (!found)
		snarl_fail("disable_irq and enable_irq need a line from request_irq; a SNARL_IRQ handler has no number");
}

SNARL_LIB void disable_irq_nosync(unsigned irq) { add_disables(irq, 1); }
SNARL_LIB void enable_irq(unsigned irq) { add_disables(irq, -1); }
