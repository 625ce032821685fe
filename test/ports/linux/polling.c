/* A controller with no interrupt, polled for ever, for a number of tries, and until a time. */
#include <linux/delay.h>
#include <linux/io.h>
#include <linux/mutex.h>
#include "../twin.h"

TWIN(no_doorbell, "hang", "task hung in sys_command");
TWIN(plain_status, "data-race", "data-race in .*sys_status");

static struct { u32 doorbell, status, error; } registers;
static DEFINE_MUTEX(lock);

static void controller(void)
{
	if (!readl(&registers.doorbell))
		return;
	writel(0, &registers.doorbell);
	writel(1, &registers.status);
}

static long sys_command(void)
{
	guard(mutex)(&lock);
	writel(0, &registers.status);
	writel(!no_doorbell, &registers.doorbell);
	while (!readl(&registers.status))
		cpu_relax();
	return 0;
}

static long sys_status(void)
{
	for (int tries = 0; tries < 5; tries++) {
		if (plain_status ? registers.doorbell : readl(&registers.doorbell))
			return 0;
		msleep(10);
	}
	return -ETIMEDOUT;
}

static long sys_await_error(void)
{
	unsigned long deadline = jiffies + 2;

	while (!readl(&registers.error)) {
		if (time_after(jiffies, deadline))
			return -ETIMEDOUT;
		udelay(500);
	}
	return 0;
}

SNARL_DEVICE(controller);
SNARL_SYSCALL(sys_command, "command()");
SNARL_SYSCALL(sys_status, "status()");
SNARL_SYSCALL(sys_await_error, "await_error()");
