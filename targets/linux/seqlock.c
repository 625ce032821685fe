/* Linux's sequence lock, include/linux/seqlock.h. A reader that need not retry has seen both halves of one write. */
#include <linux/seqlock.h>
#include <snarl.h>

static DEFINE_SEQLOCK(lock);
static long seconds, nanoseconds;

static long sys_set(long value)
{
	write_seqlock(&lock);
	seconds = value;
	nanoseconds = value;
	write_sequnlock(&lock);
	return 0;
}

static long sys_get(void)
{
	long first, second;
	unsigned int sequence;

	do {
		sequence = read_seqbegin(&lock);
		first = seconds;
		second = nanoseconds;
	} while (read_seqretry(&lock, sequence));
	snarl_assert(first == second);
	return first;
}

SNARL_SYSCALL(sys_set, "set(value: int[1:9])");
SNARL_SYSCALL(sys_get, "get()");
