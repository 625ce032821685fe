/*
 * Snarl's core: the entry points of a target, and the primitives that ports are built from.
 * It belongs to no kernel and includes nothing, so it can stand beside any tree's own headers.
 * The numbers here are part of the module format (src/module/abi.ts): add, never change.
 */
#ifndef SNARL_H
#define SNARL_H

#define SNARL_INLINE static __inline__ __attribute__((__always_inline__, __unused__))
/* Marks a definition in include/lib. It is linked on demand, and a target's own definition wins. */
#define SNARL_LIB __attribute__((__weak__))
#define SNARL_MAX_CPUS 32

/* ---- Entry points ---- */

struct snarl_entry {
	int kind;
	void (*function)(void);
	const char *description;
	const char *file;
	int line;
};

#define SNARL_PASTE_(a, b) a##b
#define SNARL_PASTE(a, b) SNARL_PASTE_(a, b)
#define SNARL_ENTRY(kind, fn, text)                                                 \
	static const struct snarl_entry SNARL_PASTE(snarl_entry_, __COUNTER__)      \
		__attribute__((__used__, __section__("snarl_entries"))) = {         \
			kind, (void (*)(void))(fn), text, __FILE__, __LINE__ }

#define SNARL_INIT(fn) SNARL_ENTRY(1, fn, "")
#define SNARL_SYSCALL(fn, description) SNARL_ENTRY(2, fn, description)
#define SNARL_IRQ(fn) SNARL_ENTRY(3, fn, "")
#define SNARL_DEVICE(fn) SNARL_ENTRY(4, fn, "")
#define SNARL_CHECK(fn) SNARL_ENTRY(5, fn, "")

/* ---- Checks and output ---- */

/* Reports an assertion. snarl_fail ends the execution; snarl_warn lets it go on. */
void snarl_fail(const char *what) __attribute__((__noreturn__));
void snarl_warn(const char *what);
#define snarl_assert(cond) ((cond) ? (void)0 : snarl_fail(#cond))

/* printf's format. It is formatted only on replay, so it costs nothing while fuzzing. */
void snarl_vprint(const char *format, __builtin_va_list arguments);
/* Ends the program as exit() does. In a target with syscalls it ends the execution. */
void snarl_exit(int status) __attribute__((__noreturn__));
/* A number below `count`, chosen by the input and replayed. */
int snarl_choose(int count);
/* 1 if an operation that may fail for no reason does so now. That happens only a few times in an execution. */
int snarl_spurious(void);

/* Between (+1) and (-1), race detectors treat this thread's accesses as intended races. */
void snarl_ignore_races(int delta);
/* The same for its reads alone, inside a sequence count. Since such a section may be left with
 * no retry, this also ends after 1000 reads, and when the syscall or handler returns. */
void snarl_speculative_reads(int delta);
/* The same for the memory checker, for an allocator that keeps links in freed blocks. */
void snarl_ignore_poison(int delta);

#define SNARL_EXCLUSIVE_WRITER 0 /* nobody else writes the range */
#define SNARL_EXCLUSIVE_ACCESS 1 /* nobody else reads or writes it */
#define SNARL_EXCLUSIVE_BEGIN 2  /* ...from now until the same call with SNARL_EXCLUSIVE_END */
#define SNARL_EXCLUSIVE_END 4
/* A `mask` other than 0 narrows the claim to those bits of the first word. */
void snarl_assert_exclusive(const volatile void *address, unsigned size, unsigned flags, unsigned mask);

/* ---- Results and time ---- */

#define SNARL_OK 0
#define SNARL_BUSY 1
#define SNARL_TIMED_OUT 2
#define SNARL_INTERRUPTED 3

/* Virtual nanoseconds. */
typedef double snarl_time;
#define SNARL_FOREVER (-1.0)
snarl_time snarl_now(void);

/* ---- Ordering ----
 * A volatile access is a marked one. The __atomic builtins give acquire, release and
 * read-modify-write operations; a sequentially consistent one is Linux's fully ordered form. */

#define SNARL_FENCE_FULL 0
#define SNARL_FENCE_READ 1
#define SNARL_FENCE_WRITE 2
#define SNARL_FENCE_BEFORE_ATOMIC 6
#define SNARL_FENCE_AFTER_ATOMIC 7
#define SNARL_FENCE_AFTER_LOCK 8
#define SNARL_FENCE_AFTER_UNLOCK_LOCK 9
void snarl_fence(int kind);

/* What came before a release of `object` is visible after a later acquire of it. */
void snarl_release(const volatile void *object);
void snarl_acquire(const volatile void *object);

/* ---- Locks ----
 * A lock is an address. It needs no init call, and is forgotten when its memory is freed. */

#define SNARL_LOCK_SPIN 0x1           /* waits on its CPU, and keeps preemption off while held */
#define SNARL_LOCK_SHARED 0x2         /* a reader */
#define SNARL_LOCK_TRY 0x4            /* SNARL_BUSY instead of waiting */
#define SNARL_LOCK_RECURSIVE 0x8      /* its holder may take it again */
#define SNARL_LOCK_FAIR 0x10          /* this reader queues behind waiting writers */
#define SNARL_LOCK_INTERRUPTIBLE 0x20 /* a signal ends the wait */
#define SNARL_LOCK_OWN_CLASS 0x40     /* a class of its own for one execution, as in pthreads */
#define SNARL_LOCK_NO_ORDER 0x80      /* left out of lock-order and irq-safety checking */
#define SNARL_LOCK_ANNOTATION 0x100   /* tells the detectors only: no waiting and no ordering */
#define SNARL_LOCK_NO_SLEEP 0x200     /* BSD's rule: no unbounded sleep while it is held */
#define SNARL_LOCK_STAMPED 0x400      /* the core owns its first word; zero there means a new lock */
#define SNARL_LOCK_ANY_OWNER 0x800    /* may be held on return and released by another thread */
#define SNARL_LOCK_SUBCLASS(n) (((n) & 7) << 12)
#define SNARL_LOCK_DOWNGRADE 0x8000   /* for snarl_unlock: the writer stays on as a fair reader */

/* The class is `key` if given, else the text of `name`, else the place of this call. */
void snarl_lock_init(const volatile void *lock, const void *key, const char *name);
void snarl_lock_destroy(const volatile void *lock);
int snarl_lock_timed(const volatile void *lock, unsigned flags, snarl_time timeout);
/* Only SNARL_LOCK_SHARED, _ANNOTATION and _DOWNGRADE matter here. */
void snarl_unlock(const volatile void *lock, unsigned flags);

SNARL_INLINE int snarl_lock(const volatile void *lock, unsigned flags)
{
	return snarl_lock_timed(lock, flags, SNARL_FOREVER);
}

#define SNARL_HELD 1        /* by anyone */
#define SNARL_HELD_BY_ME 2  /* exclusively, by the caller */
#define SNARL_SHARED_BY_ME 4
#define SNARL_CONTENDED 8
int snarl_lock_state(const volatile void *lock);
/* Misuse unless the caller holds it in one of the ways in `how`; with 0, misuse if it does. */
void snarl_assert_held(const volatile void *lock, unsigned how);

/* A lock whose class is the place where this macro stands, as spin_lock_init's is. */
#define snarl_lock_init_here(lock)                         \
	do {                                               \
		static char snarl_class_key;               \
		snarl_lock_init((lock), &snarl_class_key, #lock); \
	} while (0)

/* ---- Waiting ----
 * A channel is an address. Preparing and waking order memory as a lock on the channel would. */

#define SNARL_WAIT_INTERRUPTIBLE 0x1 /* a signal ends it, so waiting for ever is ordinary */
#define SNARL_WAIT_IDLE 0x2          /* no signal ends it, but in a syscall it may last for ever */
#define SNARL_WAIT_UNCOUNTED 0x4     /* every wake takes it, beyond its count: Linux's non-exclusive waiter */
#define SNARL_WAIT_SPURIOUS 0x8      /* may end for no reason */
#define SNARL_WAIT_LAZY 0x10         /* woken late on purpose: not checked for lost wake-ups */
#define SNARL_WAIT_UNORDERED 0x20    /* a counted wake may take any such waiter, not the oldest */
#define SNARL_WAKE_ALL 0x7fffffff

/* Joins the channel, leaving any other. A wake from now on is not lost. */
void snarl_wait_prepare(const volatile void *channel, unsigned flags);
/* Sleeps unless woken since the prepare, and leaves the channel. With no prepare, it only yields. */
int snarl_wait_commit(snarl_time timeout);
/* Leaves the channel without sleeping. Returns 1 if a wake had come. */
int snarl_wait_cancel(void);
/* Returns how many it woke. */
int snarl_wake(const volatile void *channel, int count);
/* The same, for only those waiters whose flags include all of `flags`. */
int snarl_wake_matching(const volatile void *channel, int count, unsigned flags);
/* Wakes one thread from whichever channel it has joined, if its flags include `flags`. Returns 1 if it did. */
int snarl_wake_thread(int thread, unsigned flags);
/* Opts a channel out of the lost wake-up check, for a queue that is woken at a watermark. */
void snarl_lazy_wakeups(const volatile void *channel);

/* Sleeps on `channel`, dropping `lock` (if any) meanwhile and taking it again with `lock_flags`. */
SNARL_INLINE int snarl_wait(const volatile void *channel, const volatile void *lock, unsigned lock_flags,
			    unsigned flags, snarl_time timeout)
{
	int result;

	snarl_wait_prepare(channel, flags);
	if (lock)
		snarl_unlock(lock, lock_flags);
	result = snarl_wait_commit(timeout);
	if (lock)
		snarl_lock(lock, lock_flags);
	return result;
}

/* Nothing wakes channel 0, so only the time or a signal ends this. */
SNARL_INLINE int snarl_sleep(snarl_time duration, unsigned flags)
{
	return snarl_wait(0, 0, 0, flags, duration);
}

/* ---- Context ---- */

/* Turns this CPU's interrupts on (1) or off (0), and returns what they were. */
int snarl_irq_set(int enabled);
/* These nest: +1 disables, -1 enables. */
void snarl_softirq_disable(int delta);
void snarl_preempt_disable(int delta);
void snarl_migrate_disable(int delta);
/* Says that the caller may sleep here, whether or not it does. */
void snarl_might_sleep(void);

#define SNARL_IN_HARDIRQ 0x1
#define SNARL_IN_SOFTIRQ 0x2
#define SNARL_IRQS_OFF 0x4
#define SNARL_SOFTIRQS_OFF 0x8
#define SNARL_PREEMPT_OFF 0x10
#define SNARL_IN_RCU 0x20
#define SNARL_SIGNAL_PENDING 0x40 /* until the syscall returns */
#define SNARL_IN_PROGRAM 0x80     /* the target is a program with main() */
int snarl_context(void);
int snarl_cpu(void);
int snarl_cpu_count(void);

/* ---- Threads ---- */

#define SNARL_THREAD_DETACHED 0x1
#define SNARL_THREAD_HELD 0x2 /* does not run until snarl_thread_start, so that its id can be stored first */
#define SNARL_THREAD_ON_CPU(cpu) (((cpu) + 1) << 8)

/* Runs `function(argument)`, whatever its real type, then `epilogue()` if given, also after
 * snarl_thread_exit. Returns the thread's id, which is positive, or -1 at the thread limit. */
int snarl_thread_create(void *function, void *argument, void (*epilogue)(void), const char *name, unsigned flags);
void snarl_thread_start(int thread);
/* `function` runs on main's thread when main returns. */
void snarl_after_main(void (*function)(void));
void snarl_thread_exit(void *result) __attribute__((__noreturn__));
void *snarl_thread_join(int thread);
void snarl_thread_detach(int thread);
/* 1 while `thread` can still be joined or detached. */
int snarl_thread_joinable(int thread);
int snarl_self(void);
/* From its next switch on, the thread runs only on this CPU. */
void snarl_thread_bind(int thread, int cpu);
void snarl_signal(int thread);
/* Says that the caller is waiting for others, as cpu_relax() and sched_yield() do. */
void snarl_yield(void);
/* A yield that takes this long and keeps its CPU, as udelay() does. */
void snarl_delay(snarl_time duration);

/* ---- Deferred calls: timers, tasklets, work items, RCU callbacks ----
 * A `key` is pending at most once, and its function never runs alongside itself. */

#define SNARL_DEFER_SOFTIRQ 0x0
#define SNARL_DEFER_HARDIRQ 0x1
#define SNARL_DEFER_THREAD 0x2      /* in a kernel thread, so it may sleep */
#define SNARL_DEFER_AFTER_GRACE 0x4 /* after an RCU grace period instead of a delay */
#define SNARL_DEFER_REARM 0x8       /* if it is pending, move its deadline */
#define SNARL_DEFER_ORDERED 0x10    /* one at a time on its queue, oldest first */
#define SNARL_DEFER_ON_CPU(cpu) (((cpu) + 1) << 8)

#define SNARL_DEFER_PENDING 0x1
#define SNARL_DEFER_RUNNING 0x2
#define SNARL_DEFER_QUEUE 0x4 /* `key` names a queue */

/* Calls `function(argument)` after `delay`. Returns 1 if `key` was already pending. */
int snarl_defer(const volatile void *key, void *function, void *argument, const volatile void *queue,
		snarl_time delay, unsigned flags);
/* Returns 1 if it was pending. Does not wait for a running call. */
int snarl_defer_cancel(const volatile void *key);
int snarl_defer_state(const volatile void *key);
/* Waits for the calls that are running, or pending with no delay left, as `what` says.
 * Returns 1 if there were any. The wait keeps its CPU when the caller cannot sleep. */
int snarl_defer_wait(const volatile void *key, unsigned what);

/* ---- RCU ----
 * As in Linux, code that runs with preemption, softirqs or interrupts off is a reader too. */

/* +1 enters a read-side section, -1 leaves it. */
void snarl_rcu_read(int delta);
void snarl_rcu_synchronize(void);

/* ---- Memory ---- */

#define SNARL_ALLOC_MAY_FAIL 0x1 /* --fail-allocations may fail it */

/* Zeroed memory, or null when the heap is full. `align` may be 0. */
void *snarl_alloc(unsigned long size, unsigned long align, unsigned flags);
void snarl_free(const volatile void *block);
/* The size of the block that the pointer lies in, or 0. */
unsigned long snarl_alloc_size(const volatile void *block);
/* 1 if the byte lies in freed memory or between two blocks. */
int snarl_is_freed(const volatile void *address);
/* For a kernel's own allocator: this range was just handed out, or given back. */
void snarl_mark_allocated(const volatile void *block, unsigned long size);
void snarl_mark_freed(const volatile void *block, unsigned long size);

/* Call after copying from a syscall's buffer: its owner may now change those bytes. */
void snarl_user_fetched(const volatile void *from, unsigned long size);
/* The bytes from `pointer` to the end of the syscall's buffer that it points into, or ~0 if it is into none. */
unsigned long snarl_user_room(const volatile void *pointer);
/* Shows the fuzzer two byte strings that are being compared. */
void snarl_compare_bytes(const void *a, const void *b, unsigned long size);

#endif
