/* A clock under a seqlock that the tick writes, and a range under a bare sequence count. */
#include <linux/seqlock.h>
#include "../twin.h"

TWIN(no_retry, "assertion", "sys_time");
TWIN(no_section, "data-race", "data-race in .*sys_time");
TWIN(writer_interruptible, "lock-misuse|deadlock", "(sys_set_time|tick)");
TWIN(writers_unlocked, "data-race", "data-race in sys_resize / sys_resize");

static DEFINE_SEQLOCK(clock_lock);
static struct stamp { u64 seconds, negated; } now;

static void advance(long by)
{
	now.seconds += by;
	now.negated -= by;
}

static void tick(void)
{
	write_seqlock(&clock_lock);
	advance(1);
	write_sequnlock(&clock_lock);
}

static long sys_set_time(long by)
{
	unsigned long flags;

	if (writer_interruptible)
		return tick(), 0;
	write_seqlock_irqsave(&clock_lock, flags);
	advance(by);
	write_sequnlock_irqrestore(&clock_lock, flags);
	return 0;
}

static long sys_time(void)
{
	struct stamp copy;
	unsigned start;

	if (no_section)
		return now.seconds;
	do {
		start = read_seqbegin(&clock_lock);
		copy.seconds = now.seconds;
		copy.negated = now.negated;
	} while (read_seqretry(&clock_lock, start) && !no_retry);
	BUG_ON(copy.seconds + copy.negated);
	return 0;
}

static DEFINE_SPINLOCK(range_lock);
static seqcount_spinlock_t range_count = SEQCNT_SPINLOCK_ZERO(range_count, &range_lock);
static struct range { int start, end; } range;

static long sys_resize(long start)
{
	if (!writers_unlocked)
		spin_lock(&range_lock);
	write_seqcount_begin(&range_count);
	range = (struct range){ start, 2 * start };
	write_seqcount_end(&range_count);
	if (!writers_unlocked)
		spin_unlock(&range_lock);
	return 0;
}

static long sys_range(void)
{
	struct range copy;
	unsigned start;

	if (writers_unlocked)
		return 0;
	do {
		start = read_seqcount_begin(&range_count);
		copy = range;
	} while (read_seqcount_retry(&range_count, start));
	BUG_ON(copy.end != 2 * copy.start);
	return 0;
}

SNARL_IRQ(tick);
SNARL_SYSCALL(sys_set_time, "set_time(by: int[1:9])");
SNARL_SYSCALL(sys_time, "time()");
SNARL_SYSCALL(sys_resize, "resize(start: int[1:9])");
SNARL_SYSCALL(sys_range, "range()");
