import { expect, test } from "vitest";
import { buildSource } from "../support/build.js";
import { runMany } from "../support/machine.js";

const ABANDONS = `
#include <linux/rcupdate.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

static void on_timer(struct timer_list *timer) {}
static void on_work(struct work_struct *work) {}
static void on_grace(struct rcu_head *head) {}

static long sys_abandon(long kind, long frees)
{
	union { struct timer_list timer; struct work_struct work; struct rcu_head head; } *object = kzalloc(64, GFP_KERNEL);

	if (kind == 0) {
		timer_setup(&object->timer, on_timer, 0);
		mod_timer(&object->timer, jiffies + 1);
	} else if (kind == 1) {
		INIT_WORK(&object->work, on_work);
		schedule_work(&object->work);
	} else {
		call_rcu(&object->head, on_grace);
	}
	if (frees)
		kfree(object);
	return 0;
}
SNARL_SYSCALL(sys_abandon, "abandon(kind: int[0:2], frees: int[0:1])");
`;

test.each(["timer", "work item", "rcu_head"].map((name, kind) => [name, kind]))(
  "a %s freed while pending is reported even if its callback touches nothing",
  async (_, kind) => {
    const module = await buildSource(ABANDONS);
    expect(runMany(module, `abandon(${kind},1)`, { runs: 20 })).toMatchObject([{ kind: "memory" }]);
    expect(runMany(module, `abandon(${kind},0)`, { runs: 20 })).toEqual([]);
  },
);
