/* Per-CPU statistics and scratch space, each guarded against what else can run on its CPU. */
#include <linux/atomic.h>
#include <linux/percpu.h>
#include "../twin.h"

TWIN(preemptible_scratch, "data-race|assertion", "sys_compress");
TWIN(preemptible_on_one_cpu, "data-race|assertion", "sys_compress", "cpus=1");
TWIN(interruptible_count, "data-race|assertion", "(sys_count|count_interrupt|check_totals)");
TWIN(sleeps_pinned, "lock-misuse", "invalid context in sys_compress");
TWIN(stays_pinned, "lock-misuse", "left open on return in sys_compress");
TWIN(resets_remotely, "data-race", "data-race in .*sys_reset");

struct scratch { int owner, uses; };
static DEFINE_PER_CPU(struct scratch, scratch);
static DEFINE_PER_CPU(long, events) = 100;
static DEFINE_PER_CPU(int, backlog);
static u64 __percpu *bytes;
static atomic_t all_events, all_bytes;

static void setup(void) { bytes = alloc_percpu(u64); }

static long sys_compress(long id)
{
	bool pins = !preemptible_scratch && !preemptible_on_one_cpu;
	struct scratch *mine = pins ? get_cpu_ptr(&scratch) : raw_cpu_ptr(&scratch);

	mine->owner = id;
	mine->uses++;
	if (sleeps_pinned)
		kfree(kmalloc(8, GFP_KERNEL));
	BUG_ON(READ_ONCE(mine->owner) != id);
	if (pins && !stays_pinned)
		put_cpu_ptr(&scratch);
	return 0;
}

static void count_interrupt(void)
{
	__this_cpu_inc(events);
	__this_cpu_inc(backlog);
	atomic_inc(&all_events);
}

static long sys_count(long size)
{
	if (interruptible_count) {
		guard(preempt)();
		__this_cpu_inc(events);
	} else {
		this_cpu_inc(events);
	}
	scoped_guard(irqsave)
		__this_cpu_inc(backlog);
	this_cpu_add(*bytes, size);
	atomic_inc(&all_events);
	atomic_add(size, &all_bytes);
	return 0;
}

static long sys_bytes(void)
{
	u64 sum = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		sum += READ_ONCE(*per_cpu_ptr(bytes, cpu));
	return sum;
}

static void reset_backlog(void *unused) { __this_cpu_write(backlog, 0); }

static long sys_reset(void)
{
	if (resets_remotely)
		per_cpu(backlog, 0) = 0;
	else
		on_each_cpu(reset_backlog, NULL, 1);
	return 0;
}

static void check_totals(void)
{
	long sum = 0;
	int cpu;

	for_each_online_cpu(cpu)
		sum += per_cpu(events, cpu) - 100;
	BUG_ON(sum != atomic_read(&all_events) || sys_bytes() != atomic_read(&all_bytes));
}

SNARL_INIT(setup);
SNARL_IRQ(count_interrupt);
SNARL_SYSCALL(sys_compress, "compress(id: int[1:9])");
SNARL_SYSCALL(sys_count, "count(size: int[1:9])");
SNARL_SYSCALL(sys_bytes, "bytes()");
SNARL_SYSCALL(sys_reset, "reset()");
SNARL_CHECK(check_totals);
