// Algorithms that each lack their barriers, unless FIXED is defined.
#include <snarl.h>
#include <asm/barrier.h>
#include <linux/atomic.h>
#include <linux/rcupdate.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/wait.h>

#ifdef FIXED
#define FIX(fixed, broken) fixed
#else
#define FIX(fixed, broken) broken
#endif

/* ---- Dekker's lock ---- */

static int wants[2], turn, inside;

static long sys_dekker(long me)
{
	WRITE_ONCE(wants[me], 1);
	FIX(smp_mb(), barrier());
	while (smp_load_acquire(&wants[!me])) {
		if (READ_ONCE(turn) == me)
			continue;
		smp_store_release(&wants[me], 0);
		while (READ_ONCE(turn) != me)
			;
		WRITE_ONCE(wants[me], 1);
		FIX(smp_mb(), barrier());
	}
	WRITE_ONCE(inside, me + 1);
	snarl_assert(READ_ONCE(inside) == me + 1);
	WRITE_ONCE(turn, !me);
	smp_store_release(&wants[me], 0);
	return 0;
}

/* ---- A ring buffer. The head orders a slot's store before its load, the tail the reverse. ---- */

struct ring {
	unsigned head, tail;
	struct slot {
		unsigned words[6];
	} slots[2];
};

static struct ring weak_head, weak_tail;

static void ring_push(struct ring *ring, int releases)
{
	unsigned head = ring->head;
	struct slot slot = { { head + 1, [5] = head + 1 } };

	if (head - smp_load_acquire(&ring->tail) == 2)
		return;
	memcpy(&ring->slots[head % 2], &slot, sizeof(slot));
	barrier();
	if (releases)
		smp_store_release(&ring->head, head + 1);
	else
		WRITE_ONCE(ring->head, head + 1);
}

static void ring_pop(struct ring *ring, int releases)
{
	unsigned tail = ring->tail;
	struct slot slot;

	if (smp_load_acquire(&ring->head) == tail)
		return;
	memcpy(&slot, &ring->slots[tail % 2], sizeof(slot));
	barrier();
	if (releases)
		smp_store_release(&ring->tail, tail + 1);
	else
		WRITE_ONCE(ring->tail, tail + 1);
	snarl_assert(slot.words[0] == tail + 1 && slot.words[5] == tail + 1);
}

static long sys_push(long tail_is_weak)
{
	ring_push(tail_is_weak ? &weak_tail : &weak_head, FIX(1, tail_is_weak));
	return 0;
}

static long sys_pop(long tail_is_weak)
{
	ring_pop(tail_is_weak ? &weak_tail : &weak_head, FIX(1, !tail_is_weak));
	return 0;
}

/* ---- A sequence count ---- */

static unsigned sequence, seconds, nanoseconds;

static long sys_tick(void)
{
	WRITE_ONCE(sequence, sequence + 1);
	smp_wmb();
	WRITE_ONCE(seconds, seconds + 1);
	WRITE_ONCE(nanoseconds, nanoseconds + 1);
	smp_wmb();
	WRITE_ONCE(sequence, sequence + 1);
	return 0;
}

static long sys_time(void)
{
	unsigned start, a, b;

	do {
		start = READ_ONCE(sequence);
		smp_rmb();
		a = READ_ONCE(seconds);
		b = READ_ONCE(nanoseconds);
		FIX(smp_rmb(), barrier());
	} while (start & 1 || READ_ONCE(sequence) != start);
	snarl_assert(a == b);
	return 0;
}

/* ---- RCU publication. The reader's only ordering is a dependency, through a call and an index. ---- */

struct config {
	int index;
	int values[2];
};

static struct config *config;

static long sys_configure(void)
{
	struct config *old = config, *new = kzalloc(sizeof(*new), GFP_KERNEL);

	new->index = 1;
	new->values[1] = 42;
	barrier();
	FIX(rcu_assign_pointer(config, new), WRITE_ONCE(config, new));
	if (old) {
		synchronize_rcu();
		old->values[1] = 0;
		kfree(old);
	}
	return 0;
}

static __attribute__((noinline)) int value_of(struct config *seen)
{
	return seen->values[seen->index];
}

static long sys_lookup(void)
{
	struct config *seen;

	rcu_read_lock();
	seen = rcu_dereference(config);
	if (seen)
		snarl_assert(value_of(seen) == 42);
	rcu_read_unlock();
	return 0;
}

/* ---- A branch orders no load ---- */

static int message, sent;

static long sys_send(void)
{
	WRITE_ONCE(message, 1);
	smp_store_release(&sent, 1);
	return 0;
}

static long sys_receive(void)
{
	if (FIX(smp_load_acquire(&sent), READ_ONCE(sent)))
		snarl_assert(READ_ONCE(message));
	return 0;
}

/* ---- A wake-up that looks for sleepers first ---- */

static DECLARE_WAIT_QUEUE_HEAD(queue);
static int condition;

static long sys_sleep(void)
{
	wait_event(queue, READ_ONCE(condition));
	return 0;
}

static long sys_wake(void)
{
	WRITE_ONCE(condition, 1);
	FIX(smp_mb(), barrier());
	if (waitqueue_active(&queue))
		wake_up(&queue);
	return 0;
}

/* ---- Mixed sizes: a byte is released, and the word around it acquired ---- */

static union {
	unsigned long long all;
	unsigned char bytes[8];
} flags;
static short payloads[2];

static long sys_flag(long which)
{
	WRITE_ONCE(payloads[which], 1);
	FIX(smp_store_release(&flags.bytes[which * 5], 1), WRITE_ONCE(flags.bytes[which * 5], 1));
	return 0;
}

static long sys_flags(void)
{
	unsigned long long all = __atomic_load_n(&flags.all, __ATOMIC_ACQUIRE);

	snarl_assert(!(all & 1) || READ_ONCE(payloads[0]));
	snarl_assert(!(all >> 40) || READ_ONCE(payloads[1]));
	return 0;
}

/* ---- A barrier after a hand-over, which orders nothing before it ---- */

static int handed, uses;

static long sys_hand_over(void)
{
	uses++;
	__atomic_fetch_or(&handed, 1, FIX(__ATOMIC_RELEASE, __ATOMIC_RELAXED));
	smp_mb__after_atomic();
	return 0;
}

static long sys_take_over(void)
{
	return xchg(&handed, 0) ? uses : 0;
}

/* ---- A reader that leaves with no release, against a writer that loads before it stores ---- */

static int holders;
static struct { int low, high; } __attribute__((aligned(8))) guarded;

static long sys_look(void)
{
	long seen = __atomic_add_fetch(&holders, 2, __ATOMIC_ACQUIRE) & 1 ? 0 : guarded.low - guarded.high;

	__atomic_fetch_sub(&holders, 2, FIX(__ATOMIC_RELEASE, __ATOMIC_RELAXED));
	return seen;
}

static long sys_change(void)
{
	if (cmpxchg_acquire(&holders, 0, 1) == 0) {
		guarded.low++;
		guarded.high++;
		__atomic_fetch_sub(&holders, 1, __ATOMIC_RELEASE);
	}
	return 0;
}

SNARL_SYSCALL(sys_hand_over, "hand_over()");
SNARL_SYSCALL(sys_take_over, "take_over()");
SNARL_SYSCALL(sys_look, "look()");
SNARL_SYSCALL(sys_change, "change()");
SNARL_SYSCALL(sys_dekker, "dekker(me: int[0:1])");
SNARL_SYSCALL(sys_push, "push(which: int[0:1]) [serial: producer]");
SNARL_SYSCALL(sys_pop, "pop(which: int[0:1]) [serial: consumer]");
SNARL_SYSCALL(sys_tick, "tick() [serial: clock]");
SNARL_SYSCALL(sys_time, "time()");
SNARL_SYSCALL(sys_configure, "configure() [serial: configurer]");
SNARL_SYSCALL(sys_lookup, "lookup()");
SNARL_SYSCALL(sys_send, "send()");
SNARL_SYSCALL(sys_receive, "receive()");
SNARL_SYSCALL(sys_sleep, "sleep() [blocks]");
SNARL_SYSCALL(sys_wake, "wake()");
SNARL_SYSCALL(sys_flag, "flag(which: int[0:1])");
SNARL_SYSCALL(sys_flags, "flags()");
