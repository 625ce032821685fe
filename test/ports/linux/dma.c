/* A descriptor that passes between the driver and its device, and is reaped by the interrupt. */
#include <linux/io.h>
#include <linux/mutex.h>
#include <linux/wait.h>
#include "../twin.h"

TWIN(no_write_barrier, "assertion", "(engine|sys_transfer)");
TWIN(no_read_barrier, "assertion|data-race", "(reap_interrupt|sys_transfer)");
TWIN(reads_in_flight, "data-race", "data-race in sys_transfer");

enum { IDLE, SUBMITTED, DONE };
static struct { u32 state, input, output; } descriptor;
static DEFINE_MUTEX(channel_lock);
static DECLARE_WAIT_QUEUE_HEAD(reaped);
static u32 result;

static void engine(void)
{
	if (readl(&descriptor.state) != SUBMITTED)
		return;
	descriptor.output = descriptor.input + 100;
	writel(DONE, &descriptor.state);
}

static void reap_interrupt(void)
{
	u32 output;

	if (READ_ONCE(descriptor.state) != DONE)
		return;
	if (!no_read_barrier)
		dma_rmb();
	output = descriptor.output;
	WRITE_ONCE(descriptor.state, IDLE);
	smp_store_release(&result, output + 1);
	wake_up(&reaped);
}

static long sys_transfer(long input)
{
	guard(mutex)(&channel_lock);
	WRITE_ONCE(result, 0);
	WRITE_ONCE(descriptor.input, input);
	if (!no_write_barrier)
		dma_wmb();
	WRITE_ONCE(descriptor.state, SUBMITTED);
	if (reads_in_flight)
		pr_debug("%u\n", descriptor.output);
	wait_event(reaped, smp_load_acquire(&result));
	BUG_ON(result != input + 101);
	return 0;
}

SNARL_DEVICE(engine);
SNARL_IRQ(reap_interrupt);
SNARL_SYSCALL(sys_transfer, "transfer(input: int[1:9])");
