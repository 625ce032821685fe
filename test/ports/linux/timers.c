/* Connections with a retransmission timer and a periodic high-resolution one. */
#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/slab.h>
#include <linux/spinlock.h>
#include <linux/timer.h>
#include "../twin.h"

TWIN(delete_without_wait, "memory", "use-after-free .*in (retransmit|sys_disconnect)");
TWIN(no_delete, "memory", "use-after-free .*in (retransmit|sys_disconnect)");
TWIN(waits_under_lock, "lock-order|deadlock", "deadlock in (retransmit|sys_disconnect)");
TWIN(softirqs_left_on, "lock-misuse|deadlock", "(retransmit|sys_send)");
TWIN(sleeps_in_timer, "lock-misuse", "invalid context in retransmit");
TWIN(no_hrtimer_cancel, "memory", "use-after-free .*in (pace|sys_disconnect)");

struct connection {
	spinlock_t lock;
	struct timer_list timer;
	struct hrtimer pacer;
	unsigned long due;
	int retries, credit;
};

static void retransmit(struct timer_list *timer)
{
	struct connection *connection = from_timer(connection, timer, timer);

	if (sleeps_in_timer)
		msleep(1);
	spin_lock(&connection->lock);
	BUG_ON(time_before(jiffies, connection->due));
	if (++connection->retries < 3)
		mod_timer(timer, jiffies + HZ);
	spin_unlock(&connection->lock);
}

static enum hrtimer_restart pace(struct hrtimer *timer)
{
	container_of(timer, struct connection, pacer)->credit++;
	hrtimer_forward_now(timer, ms_to_ktime(500));
	return HRTIMER_RESTART;
}

static struct connection *sys_connect(long paced)
{
	struct connection *connection = kzalloc(sizeof(*connection), GFP_KERNEL);

	if (!connection)
		return NULL;
	spin_lock_init(&connection->lock);
	timer_setup(&connection->timer, retransmit, 0);
	connection->timer.expires = connection->due = jiffies + 10;
	add_timer(&connection->timer);
	hrtimer_init(&connection->pacer, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	connection->pacer.function = pace;
	if (paced)
		hrtimer_start(&connection->pacer, ms_to_ktime(500), HRTIMER_MODE_REL);
	return connection;
}

static long sys_send(struct connection *connection)
{
	if (!softirqs_left_on)
		local_bh_disable();
	spin_lock(&connection->lock);
	connection->retries = 0;
	if (!timer_pending(&connection->timer))
		mod_timer(&connection->timer, jiffies + msecs_to_jiffies(20));
	spin_unlock(&connection->lock);
	if (!softirqs_left_on)
		local_bh_enable();
	return 0;
}

static long sys_disconnect(struct connection *connection)
{
	if (!no_hrtimer_cancel)
		hrtimer_cancel(&connection->pacer);
	if (waits_under_lock)
		spin_lock_bh(&connection->lock);
	if (delete_without_wait)
		del_timer(&connection->timer);
	else if (!no_delete)
		del_timer_sync(&connection->timer);
	if (waits_under_lock)
		spin_unlock_bh(&connection->lock);
	kfree(connection);
	return 0;
}

static long sys_pause(void)
{
	unsigned long start = jiffies;

	msleep(3);
	BUG_ON(time_before(jiffies, start + 3));
	return 0;
}

SNARL_SYSCALL(sys_connect, "connect(paced: int[0:1]) -> connection");
SNARL_SYSCALL(sys_send, "send(c: connection)");
SNARL_SYSCALL(sys_disconnect, "disconnect(c: consumes connection)");
SNARL_SYSCALL(sys_pause, "pause()");
