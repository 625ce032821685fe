/* Uses of the kernel's services: the first of each pair is correct, and the second is its mistake. */
#include <linux/completion.h>
#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/interrupt.h>
#include <linux/kthread.h>
#include <linux/mm.h>
#include <linux/percpu.h>
#include <linux/rcupdate.h>
#include <linux/slab.h>
#include <linux/smp.h>
#include <linux/srcu.h>
#include <linux/timer.h>
#include <linux/uaccess.h>
#include <linux/wait.h>
#include <linux/workqueue.h>
#include <snarl.h>

struct job {
	struct work_struct work;
	struct timer_list timer;
	struct hrtimer hrtimer;
	struct tasklet_struct tasklet;
	struct completion done;
	struct rcu_head rcu;
	int value;
};

static struct job *new_job(void)
{
	struct job *job = kzalloc(sizeof(*job), GFP_KERNEL);

	job->value = 1;
	return job;
}

static void do_work(struct work_struct *work) { container_of(work, struct job, work)->value++; }
static void do_timer(struct timer_list *timer) { container_of(timer, struct job, timer)->value++; }
static void do_tasklet(struct tasklet_struct *tasklet) { container_of(tasklet, struct job, tasklet)->value++; }

static long sys_work(long wrong)
{
	struct job *job = new_job();

	INIT_WORK(&job->work, do_work);
	schedule_work(&job->work);
	if (!wrong)
		flush_work(&job->work);
	snarl_assert(job->value == 2);
	cancel_work_sync(&job->work);
	kfree(job);
	return 0;
}

static long sys_timer(long wrong)
{
	struct job *job = new_job();

	timer_setup(&job->timer, do_timer, 0);
	mod_timer(&job->timer, jiffies + 1);
	job->rcu.next = NULL;
	if (wrong)
		del_timer(&job->timer);
	else
		del_timer_sync(&job->timer);
	kfree(job);
	return 0;
}

static enum hrtimer_restart do_hrtimer(struct hrtimer *timer)
{
	hrtimer_forward_now(timer, 1000);
	return ++container_of(timer, struct job, hrtimer)->value < 4 ? HRTIMER_RESTART : HRTIMER_NORESTART;
}

static long sys_hrtimer(long wrong)
{
	struct job *job = new_job();

	hrtimer_init(&job->hrtimer, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	job->hrtimer.function = do_hrtimer;
	hrtimer_start(&job->hrtimer, 1000, HRTIMER_MODE_REL);
	job->rcu.next = NULL;
	if (wrong)
		hrtimer_try_to_cancel(&job->hrtimer);
	else
		hrtimer_cancel(&job->hrtimer);
	kfree(job);
	return 0;
}

static void do_call(void *calls) { atomic_inc(calls); }

static long sys_broadcast(long wrong)
{
	atomic_t *calls = kzalloc(sizeof(*calls), GFP_KERNEL);

	on_each_cpu(do_call, calls, !wrong);
	snarl_assert(atomic_read(calls) == num_online_cpus());
	return 0;
}

static long sys_page(long wrong)
{
	struct page *page = alloc_page(GFP_KERNEL);
	char *bytes = page_address(page);

	snarl_assert(virt_to_page(bytes + 1) == page);
	if (!wrong)
		get_page(page);
	put_page(page);
	bytes[PAGE_SIZE - 1] = 1;
	__free_page(page);
	return 0;
}

static long sys_tasklet(long wrong)
{
	struct job *job = new_job();

	tasklet_setup(&job->tasklet, do_tasklet);
	tasklet_schedule(&job->tasklet);
	if (!wrong)
		tasklet_kill(&job->tasklet);
	kfree(job);
	return 0;
}

static int do_thread(void *data)
{
	struct job *job = data;

	job->value++;
	complete(&job->done);
	for (;;) {
		set_current_state(TASK_INTERRUPTIBLE);
		if (kthread_should_stop())
			break;
		schedule();
	}
	__set_current_state(TASK_RUNNING);
	return 7;
}

static long sys_thread(long wrong)
{
	struct job *job = new_job();
	struct task_struct *task;

	init_completion(&job->done);
	task = kthread_run(do_thread, job, "worker");
	if (!wrong)
		wait_for_completion(&job->done);
	snarl_assert(job->value == 2);
	snarl_assert(kthread_stop(task) == 7);
	kfree(job);
	return 0;
}

static DECLARE_WAIT_QUEUE_HEAD(queue);
static int ready;

static long sys_await(void)
{
	return wait_event_interruptible(queue, READ_ONCE(ready));
}

static long sys_announce(long wrong)
{
	WRITE_ONCE(ready, 1);
	if (wrong ? waitqueue_active(&queue) : wq_has_sleeper(&queue))
		wake_up(&queue);
	return 0;
}

static struct job __rcu *published;

static long sys_replace(long wrong)
{
	struct job *old = xchg(&published, new_job());

	if (wrong)
		kfree(old);
	else if (old)
		kfree_rcu(old, rcu);
	return 0;
}

static long sys_peek(void)
{
	struct job *job;
	int value;

	rcu_read_lock();
	job = rcu_dereference(published);
	value = job ? job->value : 0;
	rcu_read_unlock();
	return value;
}

DEFINE_STATIC_SRCU(domain);
static struct job __rcu *sleepable;

static long sys_sleepable_replace(long wrong)
{
	struct job *old = xchg(&sleepable, new_job());

	if (wrong)
		synchronize_rcu();
	else
		synchronize_srcu(&domain);
	kfree(old);
	return 0;
}

static long sys_sleepable_peek(void)
{
	int side = srcu_read_lock(&domain), value;
	struct job *job = srcu_dereference(sleepable, &domain);

	might_sleep();
	value = job ? job->value : 0;
	srcu_read_unlock(&domain, side);
	return value;
}

static struct account {
	struct mutex lock;
} accounts[2];
static DEFINE_SPINLOCK(lock);

static long sys_nest(long wrong)
{
	mutex_lock(&accounts[0].lock);
	mutex_lock_nested(&accounts[1].lock, wrong ? 0 : SINGLE_DEPTH_NESTING);
	mutex_unlock(&accounts[1].lock);
	mutex_unlock(&accounts[0].lock);
	return 0;
}

static long sys_allocate(long wrong)
{
	spin_lock(&lock);
	kfree(kmalloc(8, wrong ? GFP_KERNEL : GFP_ATOMIC));
	spin_unlock(&lock);
	return 0;
}

struct tally {
	int first, events;
};
static DEFINE_PER_CPU(struct tally, tally) = { .first = 5 };

static long sys_count(long wrong)
{
	struct tally *mine = wrong ? per_cpu_ptr(&tally, 1) : get_cpu_ptr(&tally);

	snarl_assert(mine->first == 5);
	mine->events++;
	if (!wrong)
		put_cpu_ptr(&tally);
	return 0;
}

static DEFINE_PER_CPU(int, hits);

static long sys_hit(void)
{
	int cpu, sum = 0;

	this_cpu_inc(hits);
	for_each_possible_cpu(cpu)
		sum += READ_ONCE(per_cpu(hits, cpu));
	snarl_assert(sum > 0);
	return sum;
}

static void setup(void)
{
	for (int i = 0; i < ARRAY_SIZE(accounts); i++)
		mutex_init(&accounts[i].lock);
}

SNARL_INIT(setup);
SNARL_SYSCALL(sys_work, "work(wrong: int[0:1])");
SNARL_SYSCALL(sys_timer, "timer(wrong: int[0:1])");
SNARL_SYSCALL(sys_hrtimer, "hrtimer(wrong: int[0:1])");
SNARL_SYSCALL(sys_broadcast, "broadcast(wrong: int[0:1])");
SNARL_SYSCALL(sys_page, "page(wrong: int[0:1])");
SNARL_SYSCALL(sys_sleepable_replace, "sleepable_replace(wrong: int[0:1])");
SNARL_SYSCALL(sys_sleepable_peek, "sleepable_peek()");
SNARL_SYSCALL(sys_tasklet, "tasklet(wrong: int[0:1])");
SNARL_SYSCALL(sys_thread, "thread(wrong: int[0:1])");
SNARL_SYSCALL(sys_await, "await()");
SNARL_SYSCALL(sys_announce, "announce(wrong: int[0:1])");
SNARL_SYSCALL(sys_replace, "replace(wrong: int[0:1])");
SNARL_SYSCALL(sys_peek, "peek()");
SNARL_SYSCALL(sys_nest, "nest(wrong: int[0:1])");
SNARL_SYSCALL(sys_allocate, "allocate(wrong: int[0:1])");
SNARL_SYSCALL(sys_count, "count(wrong: int[0:1])");
SNARL_SYSCALL(sys_hit, "hit()");
