/*
 * The console. What is written to it comes back as input: writers fill a lock-free flip buffer,
 * and a work item moves its bytes to the line that readers see. A UART sends breaks.
 */
#include <linux/kcsan-checks.h>
#include <linux/sched.h>
#include <linux/string.h>
#include <linux/uaccess.h>
#include <linux/workqueue.h>

#include "kernel.h"

#define FLIP_SIZE 8
#define LINE_SIZE 8
#define MAX_WRITE 2
#define CTRL_C 3

static struct {
	struct mutex write_lock; /* makes the writers one producer; tty.lock makes one consumer */
	unsigned committed, consumed;
	char bytes[FLIP_SIZE];
	struct work_struct work;
} flip;

static struct {
	struct mutex lock;
	int opens;
	int foreground; /* the process group that may read */
	size_t length;
	char line[LINE_SIZE];
	wait_queue_head_t readable;

	spinlock_t flow_lock, control_lock;
	unsigned stopped : 1;     /* under flow_lock */
	unsigned packet_mode : 1; /* under control_lock */
} tty;

static void flip_to_line(struct work_struct *work)
{
	unsigned committed;

	mutex_lock(&tty.lock);
	committed = smp_load_acquire(&flip.committed);
	for (unsigned at = flip.consumed; at != committed; at++) {
		char byte = flip.bytes[at % FLIP_SIZE];

		if (byte == CTRL_C) {
			send_signal(0, SIG_INT);
		} else if (tty.length < LINE_SIZE) {
			tty.line[tty.length] = byte;
			WRITE_ONCE(tty.length, tty.length + 1);
		}
	}
	smp_store_release(&flip.consumed, committed);
	mutex_unlock(&tty.lock);
	wake_up_all(&tty.readable);
}

static size_t flip_insert(const char *bytes, size_t count)
{
	unsigned at;

	mutex_lock(&flip.write_lock);
	ASSERT_EXCLUSIVE_WRITER(flip.committed);
	at = flip.committed;
	count = min_t(size_t, count, FLIP_SIZE - (at - smp_load_acquire(&flip.consumed)));
	for (size_t i = 0; i < count; i++)
		flip.bytes[at++ % FLIP_SIZE] = bytes[i];
	if (planted(flip_commit))
		WRITE_ONCE(flip.committed, at);
	else
		smp_store_release(&flip.committed, at);
	mutex_unlock(&flip.write_lock);
	schedule_work(&flip.work);
	return count;
}

static long tty_write(struct file *file, const char __user *from, size_t count)
{
	char bytes[MAX_WRITE];
	bool stopped;

	spin_lock(&tty.flow_lock);
	stopped = tty.stopped;
	spin_unlock(&tty.flow_lock);
	if (stopped)
		return -EAGAIN;
	count = min(count, sizeof(bytes));
	return copy_from_user(bytes, from, count) ? -EFAULT : flip_insert(bytes, count);
}

/* A read takes the whole line, and drops what does not fit. */
static long tty_read(struct file *file, char __user *to, size_t count)
{
	long result = -EIO;

	if (mutex_lock_interruptible(&tty.lock))
		return -EINTR;
	while (proc_group(file->opener) == tty.foreground) {
		if (tty.length) {
			count = min(count, tty.length);
			result = copy_to_user(to, tty.line, count) ? -EFAULT : count;
			WRITE_ONCE(tty.length, 0);
			break;
		}
		mutex_unlock(&tty.lock);
		if (READ_ONCE(file->nonblocking))
			return -EAGAIN;
		if (wait_event_interruptible(tty.readable, READ_ONCE(tty.length)))
			return -EINTR;
		mutex_lock(&tty.lock);
	}
	mutex_unlock(&tty.lock);
	return result;
}

static void tty_release(void *unused)
{
	mutex_lock(&tty.lock);
	if (--tty.opens == 0)
		tty.foreground = 0;
	mutex_unlock(&tty.lock);
}

static const struct file_operations tty_ops = { tty_read, tty_write, tty_release };

static long sys_open_tty(long proc)
{
	mutex_lock(&tty.lock);
	tty.opens++;
	mutex_unlock(&tty.lock);
	return file_open(pid_of(proc), &tty_ops, &tty);
}

/* ---- The UART ---- */

static struct {
	spinlock_t lock;
	bool sending_break;
	wait_queue_head_t idle;
} uart;

/* A condition variable's wait, for a lock that is shared with an interrupt. */
static int condvar_wait(wait_queue_head_t *condvar, spinlock_t *lock)
{
	DEFINE_WAIT(wait);

	if (planted(condvar_window)) {
		preempt_disable();
		spin_unlock_irq(lock);
		prepare_to_wait(condvar, &wait, TASK_INTERRUPTIBLE);
		preempt_enable();
	} else {
		prepare_to_wait(condvar, &wait, TASK_INTERRUPTIBLE);
		spin_unlock_irq(lock);
	}
	schedule();
	finish_wait(condvar, &wait);
	spin_lock_irq(lock);
	return signal_pending(current) ? -EINTR : 0;
}

static void uart_interrupt(void)
{
	spin_lock(&uart.lock);
	if (uart.sending_break) {
		uart.sending_break = false;
		wake_up_all(&uart.idle);
	}
	spin_unlock(&uart.lock);
}

static long uart_send_break(void)
{
	long error = 0;

	spin_lock_irq(&uart.lock);
	uart.sending_break = true;
	while (uart.sending_break && !error)
		error = condvar_wait(&uart.idle, &uart.lock);
	spin_unlock_irq(&uart.lock);
	return error;
}

/* ---- Control ---- */

static void tty_discard_input(void)
{
	if (!planted(flush_cancel))
		cancel_work_sync(&flip.work);
	mutex_lock(&tty.lock);
	if (planted(flush_cancel))
		cancel_work_sync(&flip.work);
	smp_store_release(&flip.consumed, READ_ONCE(flip.committed));
	WRITE_ONCE(tty.length, 0);
	mutex_unlock(&tty.lock);
}

static void tty_set_stopped(bool stopped)
{
	spin_lock(&tty.flow_lock);
	tty.stopped = stopped;
	spin_unlock(&tty.flow_lock);
}

static void tty_set_packet_mode(bool on)
{
	spin_lock(&tty.control_lock);
	if (!planted(tty_bitfields))
		spin_lock(&tty.flow_lock); /* a store to a bit-field rewrites its neighbours */
	tty.packet_mode = on;
	if (!planted(tty_bitfields))
		spin_unlock(&tty.flow_lock);
	spin_unlock(&tty.control_lock);
}

static void tty_set_foreground(int group)
{
	mutex_lock(&tty.lock);
	tty.foreground = group;
	mutex_unlock(&tty.lock);
}

enum tty_command { TTY_DISCARD, TTY_DRAIN, TTY_BREAK, TTY_STOP, TTY_PACKET_MODE, TTY_FOREGROUND };

static long sys_tty_ioctl(long fd, long command, long value)
{
	struct file *file = file_get(fd, &tty_ops);
	long error = 0;

	if (!file)
		return -ENOTTY;
	switch (command) {
	case TTY_DISCARD:
		tty_discard_input();
		break;
	case TTY_DRAIN:
		flush_work(&flip.work);
		break;
	case TTY_BREAK:
		error = uart_send_break();
		break;
	case TTY_STOP:
		tty_set_stopped(value);
		break;
	case TTY_PACKET_MODE:
		tty_set_packet_mode(value);
		break;
	case TTY_FOREGROUND:
		tty_set_foreground(value);
		break;
	}
	file_put(file);
	return error;
}

static void tty_init(void)
{
	mutex_init(&flip.write_lock);
	INIT_WORK(&flip.work, flip_to_line);
	mutex_init(&tty.lock);
	init_waitqueue_head(&tty.readable);
	spin_lock_init(&tty.flow_lock);
	spin_lock_init(&tty.control_lock);
	spin_lock_init(&uart.lock);
	init_waitqueue_head(&uart.idle);
}

SNARL_INIT(tty_init);
SNARL_IRQ(uart_interrupt);
SNARL_SYSCALL(sys_open_tty, "open_tty(p: proc) -> fd");
SNARL_SYSCALL(sys_tty_ioctl, "tty_ioctl(fd: fd, command: int[0:5], value: int[0:1])");
