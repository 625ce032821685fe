/* A pipe on the wait_event family. */
#include <linux/mutex.h>
#include <linux/wait.h>
#include "../twin.h"

TWIN(no_recheck, "assertion", "sys_read");
TWIN(close_wakes_one, "hang", "task hung in sys_read");
TWIN(wrong_queue, "hang", "task hung in sys_write");
TWIN(waits_in_spinlock, "lock-misuse", "invalid context in sys_drain");

#define SIZE 2
static DEFINE_SPINLOCK(lock);
static DECLARE_WAIT_QUEUE_HEAD(readable);
static DECLARE_WAIT_QUEUE_HEAD(writable);
static int bytes;
static bool closed;

static long sys_read(void)
{
	spin_lock_irq(&lock);
	while (!bytes && !closed) {
		spin_unlock_irq(&lock);
		if (wait_event_interruptible_exclusive(readable, READ_ONCE(bytes) || READ_ONCE(closed)))
			return -ERESTARTSYS;
		spin_lock_irq(&lock);
		if (no_recheck)
			break;
	}
	if (!closed) {
		BUG_ON(!bytes);
		WRITE_ONCE(bytes, bytes - 1);
	}
	spin_unlock_irq(&lock);
	wake_up(wrong_queue ? &readable : &writable);
	return 0;
}

static long sys_write(void)
{
	int error;

	spin_lock_irq(&lock);
	error = wait_event_interruptible_lock_irq(writable, bytes < SIZE || closed, lock);
	if (!error && !closed) {
		WRITE_ONCE(bytes, bytes + 1);
		wake_up_interruptible(&readable);
	}
	spin_unlock_irq(&lock);
	return error;
}

static long sys_drain(void)
{
	unsigned long start = jiffies;
	long left;

	if (waits_in_spinlock)
		spin_lock_irq(&lock);
	left = wait_event_timeout(writable, !READ_ONCE(bytes), 5);
	if (waits_in_spinlock)
		spin_unlock_irq(&lock);
	BUG_ON(left < 0 || left > 5);
	BUG_ON(!left && time_before(jiffies, start + 5));
	return left ? 0 : -ETIMEDOUT;
}

static long sys_close(void)
{
	scoped_guard(spinlock_irq, &lock)
		WRITE_ONCE(closed, true);
	if (close_wakes_one)
		wake_up(&readable);
	else
		wake_up_all(&readable);
	wake_up_all(&writable);
	return 0;
}

SNARL_SYSCALL(sys_read, "read()");
SNARL_SYSCALL(sys_write, "write()");
SNARL_SYSCALL(sys_drain, "drain()");
SNARL_SYSCALL(sys_close, "close()");
