/* Sleeping and waking, on which the tree's own wait queues, completions and semaphores are built. */
#include <linux/kthread.h>
#include <linux/rcuwait.h>
#include <linux/sched.h>
#include <linux/sched/wake_q.h>
#include <linux/wait.h>

#define STOP_REQUESTED 0x1

/* It outlives its thread, since others may still hold a pointer to it. */
struct snarl_task {
	struct task_struct task;
	int (*function)(void *);
	void *data;
	int thread;
	unsigned int requests;
};

static __thread struct snarl_task *self;

static struct snarl_task *new_task(void)
{
	struct snarl_task *made = snarl_alloc(sizeof(*made), 0, 0);

	if (!made)
		snarl_fail("the heap has no room for a task_struct");
	refcount_set(&made->task.usage, 1);
	return made;
}

SNARL_LIB struct task_struct *__snarl_current(void)
{
	if (!self) {
		self = new_task();
		self->task.pid = self->task.tgid = snarl_self();
	}
	return &self->task;
}

SNARL_LIB void __put_task_struct(struct task_struct *task) {}

static int sleep(snarl_time timeout)
{
	unsigned int state;
	int result = SNARL_OK;

	smp_mb();
	state = READ_ONCE(current->__state);
	snarl_wait_prepare(current, state & TASK_INTERRUPTIBLE ? SNARL_WAIT_INTERRUPTIBLE :
				    state & TASK_NOLOAD	       ? SNARL_WAIT_IDLE : 0);
	/* From here on no wake-up is lost, and one that came before shows in the state. */
	if (READ_ONCE(current->__state) == TASK_RUNNING) {
		snarl_wait_cancel();
		snarl_might_sleep();
		snarl_yield();
	} else {
		result = snarl_wait_commit(timeout);
	}
	smp_store_mb(current->__state, TASK_RUNNING);
	return result;
}

SNARL_LIB long schedule_timeout(long timeout)
{
	const double tick = 1e9 / HZ;
	snarl_time start;

	if (timeout == MAX_SCHEDULE_TIMEOUT) {
		sleep(SNARL_FOREVER);
		return timeout;
	}
	start = snarl_now();
	if (sleep(max(timeout, 0L) * tick) == SNARL_TIMED_OUT)
		return 0;
	return max(timeout - (long)((snarl_now() - start) / tick), 0L);
}

static long sleep_as(unsigned int state, long timeout)
{
	__set_current_state(state);
	return schedule_timeout(timeout);
}

SNARL_LIB void schedule(void) { sleep(SNARL_FOREVER); }
SNARL_LIB void io_schedule(void) { schedule(); }
SNARL_LIB long io_schedule_timeout(long timeout) { return schedule_timeout(timeout); }
SNARL_LIB long schedule_timeout_interruptible(long timeout) { return sleep_as(TASK_INTERRUPTIBLE, timeout); }
SNARL_LIB long schedule_timeout_killable(long timeout) { return sleep_as(TASK_KILLABLE, timeout); }
SNARL_LIB long schedule_timeout_uninterruptible(long timeout) { return sleep_as(TASK_UNINTERRUPTIBLE, timeout); }
SNARL_LIB long schedule_timeout_idle(long timeout) { return sleep_as(TASK_IDLE, timeout); }
SNARL_LIB void yield(void) { snarl_yield(); }

SNARL_LIB void schedule_preempt_disabled(void)
{
	preempt_enable();
	schedule();
	preempt_disable();
}

SNARL_LIB int __cond_resched_lock(spinlock_t *lock)
{
	if (!need_resched())
		return 0;
	spin_unlock(lock);
	spin_lock(lock);
	return 1;
}

SNARL_LIB int wake_up_state(struct task_struct *task, unsigned int mask)
{
	unsigned int state;

	smp_mb();
	state = READ_ONCE(task->__state);
	do {
		if (!(state & mask))
			return 0;
	} while (!try_cmpxchg(&task->__state, &state, TASK_RUNNING));
	snarl_wake(task, SNARL_WAKE_ALL);
	return 1;
}

SNARL_LIB int wake_up_process(struct task_struct *task) { return wake_up_state(task, TASK_NORMAL); }

SNARL_LIB int default_wake_function(struct wait_queue_entry *entry, unsigned int mode, int flags, void *key)
{
	return wake_up_state(entry->private, mode);
}

SNARL_LIB int rcuwait_wake_up(struct rcuwait *wait)
{
	struct task_struct *task;

	smp_mb();
	task = READ_ONCE(wait->task);
	return task && wake_up_process(task);
}

SNARL_LIB void finish_rcuwait(struct rcuwait *wait)
{
	rcu_assign_pointer(wait->task, NULL);
	__set_current_state(TASK_RUNNING);
}

SNARL_LIB void wake_q_add(struct wake_q_head *head, struct task_struct *task)
{
	smp_mb();
	if (cmpxchg_relaxed(&task->wake_q.next, NULL, WAKE_Q_TAIL))
		return;
	WRITE_ONCE(*head->lastp, &task->wake_q);
	head->lastp = &task->wake_q.next;
}

SNARL_LIB void wake_q_add_safe(struct wake_q_head *head, struct task_struct *task) { wake_q_add(head, task); }

SNARL_LIB void wake_up_q(struct wake_q_head *head)
{
	for (struct wake_q_node *node = head->first, *next; node != WAKE_Q_TAIL; node = next) {
		next = xchg(&node->next, NULL);
		wake_up_process(container_of(node, struct task_struct, wake_q));
	}
}

static long run_kthread(struct snarl_task *task)
{
	self = task;
	/* It starts asleep, and waits like an idle thread in case nothing ever wakes it. */
	sleep(SNARL_FOREVER);
	return kthread_should_stop() ? -EINTR : task->function(task->data);
}

SNARL_LIB struct task_struct *kthread_create_on_node(int (*function)(void *), void *data, int node, const char name[], ...)
{
	struct snarl_task *made = new_task();

	made->function = function;
	made->data = data;
	made->task.flags = PF_KTHREAD;
	made->task.__state = TASK_IDLE;
	made->thread = snarl_thread_create(run_kthread, made, NULL, name, 0);
	return made->thread < 0 ? ERR_PTR(-ENOMEM) : &made->task;
}

static struct snarl_task *task_of(struct task_struct *task)
{
	return container_of(task, struct snarl_task, task);
}

SNARL_LIB void kthread_bind(struct task_struct *task, unsigned int cpu) { snarl_thread_bind(task_of(task)->thread, cpu); }
SNARL_LIB void *kthread_data(struct task_struct *task) { return task_of(task)->data; }
SNARL_LIB void set_user_nice(struct task_struct *task, long nice) {}
SNARL_LIB bool kthread_should_stop(void) { return READ_ONCE(task_of(current)->requests) & STOP_REQUESTED; }

SNARL_LIB int kthread_stop(struct task_struct *task)
{
	WRITE_ONCE(task_of(task)->requests, STOP_REQUESTED);
	wake_up_process(task);
	return (long)snarl_thread_join(task_of(task)->thread);
}
