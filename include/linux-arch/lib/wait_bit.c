/* Apart from the other waits, since it has a table of queues to set up. */
#include <linux/hash.h>
#include <linux/sched/debug.h>
#include <linux/sched/signal.h>
#include <linux/wait_bit.h>

#include <kernel/sched/wait_bit.c>

__attribute__((__constructor__(102))) static void create_bit_queues(void)
{
	wait_bit_init();
}
