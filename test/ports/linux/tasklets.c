/* A device with a tasklet, created and removed at will. */
#include <linux/interrupt.h>
#include <linux/slab.h>
#include "../twin.h"

TWIN(no_kill, "memory", "use-after-free .*in (poll_device|sys_remove)");
TWIN(no_wait, "data-race", "data-race in poll_device / sys_tune");
TWIN(sleeps_in_tasklet, "lock-misuse", "invalid context in poll_device");

struct card {
	struct tasklet_struct tasklet;
	int budget, polls;
};

static void poll_device(struct tasklet_struct *tasklet)
{
	struct card *card = from_tasklet(card, tasklet, tasklet);

	BUG_ON(!in_serving_softirq() || irqs_disabled());
	kfree(kmalloc(4, sleeps_in_tasklet ? GFP_KERNEL : GFP_ATOMIC));
	if (++card->polls < card->budget)
		tasklet_schedule(tasklet);
}

static struct card *sys_probe(void)
{
	struct card *card = kzalloc(sizeof(*card), GFP_KERNEL);

	if (card)
		tasklet_setup(&card->tasklet, poll_device);
	return card;
}

static long sys_kick(struct card *card) { return tasklet_schedule(&card->tasklet), 0; }

static long sys_tune(struct card *card, long budget)
{
	if (no_wait)
		tasklet_disable_nosync(&card->tasklet);
	else
		tasklet_disable(&card->tasklet);
	card->budget = budget;
	tasklet_enable(&card->tasklet);
	return 0;
}

static long sys_remove(struct card *card)
{
	if (!no_kill)
		tasklet_kill(&card->tasklet);
	kfree(card);
	return 0;
}

SNARL_SYSCALL(sys_probe, "probe() -> card");
SNARL_SYSCALL(sys_kick, "kick(c: card)");
SNARL_SYSCALL(sys_tune, "tune(c: card, budget: int[0:3]) [serial: control]");
SNARL_SYSCALL(sys_remove, "remove(c: consumes card)");
