/* Processes, their credentials and their signals. */
#include <linux/atomic.h>
#include <linux/bitops.h>
#include <linux/rcupdate.h>
#include <linux/refcount.h>
#include <linux/slab.h>

#include "kernel.h"

struct cred {
	refcount_t users;
	int uid;
	struct rcu_head rcu;
};

enum proc_state { PROC_UNUSED, PROC_ALIVE, PROC_EXITING, PROC_ZOMBIE };

static struct proc {
	enum proc_state state; /* changes under tasklist_lock */
	struct page *stack;    /* likewise */
	wait_queue_head_t exited;

	struct mutex lock;
	int group;
	struct cred __rcu *cred;

	unsigned long pending; /* a bit for each signal */
	wait_queue_head_t signalled;
} procs[NR_PROCS];

static DEFINE_RWLOCK(tasklist_lock);
static atomic_t signals_pending;
static struct cred root_cred = { .users = REFCOUNT_INIT(1 + NR_PROCS) };

/* ---- Credentials ---- */

/* Takes over the caller's reference to `cred`. */
static void cred_install(struct proc *p, struct cred *cred)
{
	struct cred *old;

	mutex_lock(&p->lock);
	old = rcu_replace_pointer(p->cred, cred, lockdep_is_held(&p->lock));
	mutex_unlock(&p->lock);
	if (refcount_dec_and_test(&old->users))
		kfree_rcu(old, rcu);
}

static struct cred *cred_get(struct proc *p)
{
	struct cred *cred;

	rcu_read_lock();
	do {
		cred = rcu_dereference(p->cred);
	} while (!refcount_inc_not_zero(&cred->users));
	rcu_read_unlock();
	return cred;
}

static long sys_setuid(long proc, long uid)
{
	struct cred *cred = kmalloc(sizeof(*cred), GFP_KERNEL);

	if (!cred && !planted(cred_allocation))
		return -ENOMEM;
	cred->uid = uid;
	refcount_set(&cred->users, 1);
	cred_install(&procs[pid_of(proc)], cred);
	return 0;
}

static long sys_getuid(long proc)
{
	struct cred *cred;
	int uid;

	rcu_read_lock();
	cred = rcu_dereference(procs[pid_of(proc)].cred);
	if (planted(cred_escapes)) {
		rcu_read_unlock();
		return cred->uid;
	}
	uid = cred->uid;
	rcu_read_unlock();
	return uid;
}

/* ---- Life cycle ---- */

static struct proc *proc_find_unused(void)
{
	for (int pid = 1; pid < NR_PROCS; pid++) {
		if (procs[pid].state == PROC_UNUSED)
			return &procs[pid];
	}
	return NULL;
}

static long sys_spawn(long parent)
{
	struct page *stack;
	struct proc *p;

	/* Fail early, before paying for a stack. */
	read_lock(&tasklist_lock);
	p = proc_find_unused();
	read_unlock(&tasklist_lock);
	if (!p)
		return -EAGAIN;
	stack = page_alloc();
	if (!stack)
		return -ENOMEM;

	write_lock(&tasklist_lock);
	if (!planted(spawn_recheck))
		p = proc_find_unused();
	if (p) {
		BUG_ON(p->state != PROC_UNUSED);
		p->stack = stack;
		files_enable(p - procs);
		WRITE_ONCE(p->state, PROC_ALIVE);
	}
	write_unlock(&tasklist_lock);
	if (!p) {
		page_free(stack);
		return -EAGAIN;
	}
	cred_install(p, cred_get(&procs[pid_of(parent)]));
	klog_append(KLOG_PROC, p - procs);
	return p - procs;
}

static bool proc_change_state(struct proc *p, enum proc_state from, enum proc_state to)
{
	bool changes;

	write_lock(&tasklist_lock);
	changes = p->state == from;
	if (changes)
		WRITE_ONCE(p->state, to);
	write_unlock(&tasklist_lock);
	return changes;
}

static long sys_exit(long proc)
{
	int pid = pid_of(proc);
	struct proc *p = &procs[pid];

	if (pid == 0 || !proc_change_state(p, PROC_ALIVE, PROC_EXITING))
		return -ESRCH;
	mutex_lock(&p->lock);
	p->group = 0;
	if (planted(exit_files))
		files_close_all(pid);
	mutex_unlock(&p->lock);
	if (!planted(exit_files))
		files_close_all(pid);

	if (planted(exit_wakeup))
		wake_up_all(&p->exited);
	proc_change_state(p, PROC_EXITING, PROC_ZOMBIE);
	if (!planted(exit_wakeup))
		wake_up_all(&p->exited);
	return 0;
}

static bool proc_gone(struct proc *p)
{
	enum proc_state state = READ_ONCE(p->state);

	return state == PROC_ZOMBIE || state == PROC_UNUSED;
}

static long sys_wait(long proc)
{
	struct proc *p = &procs[pid_of(proc)];
	struct page *stack = NULL;

	if (p == procs)
		return -ECHILD;
	if (wait_event_interruptible(p->exited, proc_gone(p)))
		return -EINTR;

	/* The scheduler stays out while the process is half gone. */
	preempt_disable();
	write_lock(&tasklist_lock);
	if (p->state == PROC_ZOMBIE) {
		stack = p->stack;
		WRITE_ONCE(p->state, PROC_UNUSED);
	}
	write_unlock(&tasklist_lock);
	if (stack && planted(reap_stack))
		page_free(stack);
	preempt_enable();
	if (stack && !planted(reap_stack))
		page_free(stack);
	return stack ? 0 : -ECHILD;
}

int proc_group(int pid)
{
	int group;

	mutex_lock(&procs[pid].lock);
	group = procs[pid].group;
	mutex_unlock(&procs[pid].lock);
	return group;
}

static long sys_setpgid(long proc, long group)
{
	struct proc *p = &procs[pid_of(proc)];

	mutex_lock(&p->lock);
	p->group = group;
	mutex_unlock(&p->lock);
	return 0;
}

/* ---- Signals ---- */

void send_signal(int pid, enum signal signal)
{
	if (test_and_set_bit(signal, &procs[pid].pending))
		return;
	atomic_inc(&signals_pending);
	wake_up_all(&procs[pid].signalled);
}

static long sys_kill(long proc, long signal)
{
	send_signal(pid_of(proc), signal);
	return 0;
}

static bool signal_take(struct proc *p, enum signal signal)
{
	if (!test_bit(signal, &p->pending))
		return false;
	if (planted(signal_twice))
		clear_bit(signal, &p->pending);
	else if (!test_and_clear_bit(signal, &p->pending))
		return false;
	atomic_dec(&signals_pending);
	return true;
}

static long sys_sigtimedwait(long proc, long signal, long ticks)
{
	struct proc *p = &procs[pid_of(proc)];

	return wait_event_interruptible_timeout(p->signalled, signal_take(p, signal), ticks) > 0 ? 0 : -EAGAIN;
}

static void signals_check(void)
{
	int pending = 0;

	for (int pid = 0; pid < NR_PROCS; pid++)
		pending += hweight_long(READ_ONCE(procs[pid].pending));
	snarl_assert(atomic_read(&signals_pending) == pending);
}

static void procs_init(void)
{
	for (int pid = 0; pid < NR_PROCS; pid++) {
		mutex_init(&procs[pid].lock);
		init_waitqueue_head(&procs[pid].exited);
		init_waitqueue_head(&procs[pid].signalled);
		RCU_INIT_POINTER(procs[pid].cred, &root_cred);
	}
	procs[0].state = PROC_ALIVE;
}

SNARL_INIT(procs_init);
SNARL_CHECK(signals_check);
SNARL_SYSCALL(sys_spawn, "spawn(parent: proc) -> proc");
SNARL_SYSCALL(sys_exit, "exit(p: proc)");
SNARL_SYSCALL(sys_wait, "wait(p: proc)");
SNARL_SYSCALL(sys_setpgid, "setpgid(p: proc, group: int[0:1])");
SNARL_SYSCALL(sys_setuid, "setuid(p: proc, uid: int[0:1000])");
SNARL_SYSCALL(sys_getuid, "getuid(p: proc)");
SNARL_SYSCALL(sys_kill, "kill(p: proc, signal: int[0:2])");
SNARL_SYSCALL(sys_sigtimedwait, "sigtimedwait(p: proc, signal: int[0:2], ticks: int[0:4])");
