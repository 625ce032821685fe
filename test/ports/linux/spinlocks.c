/* A serial port: one lock shared with the interrupt, one with its tasklet, one with neither. */
#include <linux/interrupt.h>
#include <linux/spinlock.h>
#include "../twin.h"

TWIN(irqs_left_on, "lock-misuse|deadlock", "(sys_receive|uart_interrupt)");
TWIN(softirqs_left_on, "lock-misuse|deadlock", "(sys_statistics|uart_tasklet)");
TWIN(enables_too_early, "lock-misuse|deadlock", "(sys_flush|uart_interrupt|drop_byte)");
TWIN(ignores_trylock, "data-race|lock-misuse", "sys_configure");
TWIN(returns_locked, "lock-misuse", "lock held when returning to user space in sys_configure");
TWIN(counts_outside, "data-race", "data-race in .*uart_tasklet");

static DEFINE_SPINLOCK(rx_lock);
static DEFINE_SPINLOCK(stats_lock);
static DEFINE_RAW_SPINLOCK(fifo_lock);
static DEFINE_SPINLOCK(config_lock);
static int received, batches, fifo, baud;

static void uart_tasklet(struct tasklet_struct *tasklet)
{
	lockdep_assert_in_softirq();
	spin_lock(&stats_lock);
	batches++;
	spin_unlock(&stats_lock);
	if (counts_outside)
		batches++;
}
static DECLARE_TASKLET(bottom_half, uart_tasklet);

static void uart_interrupt(void)
{
	BUG_ON(!in_hardirq() || !irqs_disabled() || in_task());
	spin_lock(&rx_lock);
	received++;
	spin_unlock(&rx_lock);
	tasklet_schedule(&bottom_half);
}

static long sys_receive(void)
{
	long count;

	if (irqs_left_on) {
		guard(spinlock)(&rx_lock);
		return received;
	}
	spin_lock_irq(&rx_lock);
	count = received;
	received = 0;
	spin_unlock_irq(&rx_lock);
	return count;
}

static long sys_statistics(void)
{
	long count;

	if (softirqs_left_on) {
		guard(spinlock)(&stats_lock);
		return batches;
	}
	spin_lock_bh(&stats_lock);
	count = batches;
	spin_unlock_bh(&stats_lock);
	return count;
}

static void drop_byte(void)
{
	unsigned long flags;

	raw_spin_lock_irqsave(&fifo_lock, flags);
	fifo--;
	if (enables_too_early)
		raw_spin_unlock_irq(&fifo_lock);
	else
		raw_spin_unlock_irqrestore(&fifo_lock, flags);
}

static long sys_flush(void)
{
	unsigned long flags;

	if (!spin_trylock_irqsave(&rx_lock, flags))
		return -EBUSY;
	assert_spin_locked(&rx_lock);
	drop_byte();
	received = 0;
	spin_unlock_irqrestore(&rx_lock, flags);
	BUG_ON(irqs_disabled());
	return 0;
}

static long sys_configure(long rate)
{
	if (!spin_trylock(&config_lock) && !ignores_trylock)
		return -EAGAIN;
	if (returns_locked && rate == 300)
		return -EINVAL;
	baud = rate;
	spin_unlock(&config_lock);
	return 0;
}

SNARL_IRQ(uart_interrupt);
SNARL_SYSCALL(sys_receive, "receive()");
SNARL_SYSCALL(sys_statistics, "statistics()");
SNARL_SYSCALL(sys_flush, "flush()");
SNARL_SYSCALL(sys_configure, "configure(rate: oneof[300,9600])");
