/* Tasks and their states: all of <linux/sched.h> but the name `current`, which targets often use themselves. */
#ifndef _SNARL_LINUX_SCHED_TASK_H
#define _SNARL_LINUX_SCHED_TASK_H

#include <linux/jiffies.h>
#include <linux/preempt.h>
#include <port/count.h>

/* A state is its wait flags, plus a bit that sets it apart from running. Every signal is a fatal one. */
#define TASK_RUNNING 0
#define TASK_UNINTERRUPTIBLE 0x100
#define TASK_INTERRUPTIBLE (0x200 | SNARL_WAIT_INTERRUPTIBLE)
#define TASK_KILLABLE (0x400 | SNARL_WAIT_INTERRUPTIBLE)
#define TASK_IDLE (TASK_UNINTERRUPTIBLE | SNARL_WAIT_IDLE)
#define TASK_NORMAL (TASK_INTERRUPTIBLE | TASK_UNINTERRUPTIBLE)
#define __snarl_wait_flags(state) ((state) & 0xff)
#define __snarl_wake_flags(mode) ((mode) & TASK_UNINTERRUPTIBLE ? 0 : SNARL_WAIT_INTERRUPTIBLE)

#define TASK_COMM_LEN 16
#define __SNARL_MAX_TASKS 2048
/* The low bits of a thread's id are its number, which a later thread may take over. */
#define __SNARL_NUMBER_MASK 0x3fff

struct task_struct {
	pid_t pid, tgid;
	unsigned flags;
	char comm[TASK_COMM_LEN];
	/* The rest of the thread's id. */
	int __generation;
	/* Each holds the id of the thread that it is meant for, so the next one starts afresh. */
	int __started, __stopped;
};

/* Indexed by thread number, so that `current` reads no memory unless the number has been used before. */
extern struct task_struct __snarl_tasks[__SNARL_MAX_TASKS];
#define task_pid_nr(task) ((pid_t)((task) - __snarl_tasks))
#define get_task_struct(task) ({ (task); })
#define put_task_struct(task) ((void)(task))

SNARL_INLINE struct task_struct *__snarl_task(int thread)
{
	int number = thread & __SNARL_NUMBER_MASK, generation = thread - number;
	struct task_struct *task = &__snarl_tasks[number];

	if (number >= __SNARL_MAX_TASKS)
		snarl_fail("the Linux headers support 2047 threads at once");
	if (generation && READ_ONCE(task->__generation) != generation)
		__atomic_exchange_n(&task->__generation, generation, __ATOMIC_RELAXED);
	return task;
}
#define get_current() __snarl_task(snarl_self())

/* Unlike a load, a read-modify-write never sees a stale value. */
SNARL_INLINE int __snarl_thread_of(struct task_struct *task)
{
	return __atomic_fetch_or(&task->__generation, 0, __ATOMIC_RELAXED) | task_pid_nr(task);
}

SNARL_INLINE bool __snarl_should_stop(void) { return smp_load_acquire(&get_current()->__stopped) == snarl_self(); }

SNARL_INLINE void __set_current_state(unsigned state)
{
	if (state == TASK_RUNNING)
		snarl_wait_cancel();
	else
		snarl_wait_prepare(get_current(), __snarl_wait_flags(state));
}

SNARL_INLINE void set_current_state(unsigned state)
{
	__set_current_state(state);
	smp_mb();
}

SNARL_INLINE int wake_up_state(struct task_struct *task, unsigned mode)
{
	smp_mb();
	return snarl_wake_thread(__snarl_thread_of(task), __snarl_wake_flags(mode));
}

/* `__started` starts a thread from kthread_create, which may not be asleep yet. */
SNARL_INLINE int wake_up_process(struct task_struct *task)
{
	int thread = __snarl_thread_of(task);

	smp_store_release(&task->__started, thread);
	smp_mb();
	return snarl_wake_thread(thread, 0);
}

SNARL_INLINE long schedule_timeout(long ticks)
{
	snarl_time deadline = __snarl_deadline_in(ticks);

	might_sleep();
	if (snarl_wait_commit(__snarl_time_left(deadline)) == SNARL_TIMED_OUT)
		return 0;
	return __snarl_ticks_left(deadline, 0);
}

SNARL_INLINE void schedule(void) { schedule_timeout(MAX_SCHEDULE_TIMEOUT); }
SNARL_INLINE void yield(void) { snarl_yield(); }
#define io_schedule schedule
#define io_schedule_timeout schedule_timeout
#define schedule_timeout_interruptible(ticks) (__set_current_state(TASK_INTERRUPTIBLE), schedule_timeout(ticks))
#define schedule_timeout_uninterruptible(ticks) (__set_current_state(TASK_UNINTERRUPTIBLE), schedule_timeout(ticks))
#define schedule_timeout_killable(ticks) (__set_current_state(TASK_KILLABLE), schedule_timeout(ticks))
#define schedule_timeout_idle(ticks) (__set_current_state(TASK_IDLE), schedule_timeout(ticks))

/* Only the caller's own signals can be seen. */
#define signal_pending(task) __snarl_in(SNARL_SIGNAL_PENDING)
#define fatal_signal_pending(task) signal_pending(task)
#define signal_pending_state(state, task) (((state) & SNARL_WAIT_INTERRUPTIBLE) && signal_pending(task))
#define send_sig(number, task, privileged) ({ snarl_signal(__snarl_thread_of(task)); 0; })
#define allow_signal(number) ((void)0)
#define set_user_nice(task, nice) ((void)0)

#endif
