/* A waiter that frees the queue it waited on, and one that lists itself by its task. */
#include <linux/list.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/wait.h>
#include <linux/workqueue.h>
#include "../twin.h"

TWIN(wakes_after_unlock, "memory", "use-after-free .*in finish_job");
TWIN(wakes_before_grant, "hang", "task hung in take_token");

struct job {
	struct work_struct work;
	wait_queue_head_t wait;
	bool done;
};
static DEFINE_SPINLOCK(job_lock);

static void finish_job(struct work_struct *work)
{
	struct job *job = container_of(work, struct job, work);

	spin_lock_irq(&job_lock);
	job->done = true;
	if (!wakes_after_unlock)
		wake_up(&job->wait);
	spin_unlock_irq(&job_lock);
	if (wakes_after_unlock)
		wake_up(&job->wait);
}

static long sys_run_job(void)
{
	struct job *job = kzalloc(sizeof(*job), GFP_KERNEL);

	if (!job)
		return -ENOMEM;
	init_waitqueue_head(&job->wait);
	INIT_WORK(&job->work, finish_job);
	schedule_work(&job->work);
	spin_lock_irq(&job_lock);
	wait_event_lock_irq(job->wait, job->done, job_lock);
	spin_unlock_irq(&job_lock);
	kfree(job);
	return 0;
}

struct waiter {
	struct list_head link;
	struct task_struct *task;
	bool granted;
};
static DEFINE_SPINLOCK(token_lock);
static LIST_HEAD(waiters);
static bool taken;
static int uses;

static void take_token(void)
{
	struct waiter waiter = { .task = current };

	scoped_guard(spinlock, &token_lock) {
		if (!taken) {
			taken = true;
			return;
		}
		list_add_tail(&waiter.link, &waiters);
	}
	while (set_current_state(TASK_UNINTERRUPTIBLE), !smp_load_acquire(&waiter.granted))
		schedule();
	__set_current_state(TASK_RUNNING);
}

static void pass_token(void)
{
	guard(spinlock)(&token_lock);
	struct waiter *next = list_first_entry_or_null(&waiters, struct waiter, link);
	struct task_struct *task;

	if (!next) {
		taken = false;
		return;
	}
	task = get_task_struct(next->task);
	list_del(&next->link);
	if (wakes_before_grant)
		wake_up_process(task);
	smp_store_release(&next->granted, true);
	if (!wakes_before_grant)
		wake_up_process(task);
	put_task_struct(task);
}

static long sys_use(void)
{
	take_token();
	uses++;
	pass_token();
	return 0;
}

static void use_later(struct work_struct *work) { sys_use(); }
static DECLARE_WORK(later, use_later);
static long sys_use_later(void) { return schedule_work(&later); }

SNARL_SYSCALL(sys_run_job, "run_job()");
SNARL_SYSCALL(sys_use, "use()");
SNARL_SYSCALL(sys_use_later, "use_later()");
