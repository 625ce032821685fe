/* The time of day, under a seqlock; sleeps; and an alarm timer for each process. */
#include <linux/delay.h>
#include <linux/jiffies.h>
#include <linux/seqlock.h>
#include <linux/timer.h>

#include "kernel.h"

static DEFINE_SEQLOCK(clock_lock);
static struct {
	long seconds;
	unsigned long set_at; /* in jiffies */
} wall_clock;

static long sys_settime(long seconds)
{
	write_seqlock(&clock_lock);
	wall_clock.seconds = seconds;
	wall_clock.set_at = jiffies;
	write_sequnlock(&clock_lock);
	return 0;
}

static long sys_gettime(long coarse)
{
	unsigned sequence;
	long seconds;

	if (coarse && planted(clock_unlocked))
		return wall_clock.seconds;
	do {
		sequence = read_seqbegin(&clock_lock);
		seconds = wall_clock.seconds;
		if (!coarse)
			seconds += (jiffies - wall_clock.set_at) / HZ;
	} while (read_seqretry(&clock_lock, sequence));
	return seconds;
}

static long sys_sleep(long milliseconds)
{
	return msleep_interruptible(milliseconds) ? -EINTR : 0;
}

static struct alarm {
	spinlock_t lock;
	struct timer_list timer;
	int shots; /* still to fire */
} alarms[NR_PROCS];

static void alarm_fire(struct timer_list *timer)
{
	struct alarm *alarm = from_timer(alarm, timer, timer);

	spin_lock(&alarm->lock);
	if (alarm->shots) {
		send_signal(alarm - alarms, SIG_ALARM);
		if (--alarm->shots)
			mod_timer(timer, jiffies + 1);
	}
	spin_unlock(&alarm->lock);
}

static long sys_alarm(long proc, long ticks, long shots)
{
	struct alarm *alarm = &alarms[pid_of(proc)];

	spin_lock_bh(&alarm->lock);
	alarm->shots = shots;
	mod_timer(&alarm->timer, jiffies + ticks);
	spin_unlock_bh(&alarm->lock);
	return 0;
}

static long sys_alarm_cancel(long proc)
{
	struct alarm *alarm = &alarms[pid_of(proc)];

	spin_lock_bh(&alarm->lock);
	alarm->shots = 0;
	if (planted(alarm_cancel))
		del_timer_sync(&alarm->timer);
	else
		del_timer(&alarm->timer); /* a handler that has begun finds no shots left */
	spin_unlock_bh(&alarm->lock);
	return 0;
}

static void clock_init(void)
{
	for (int pid = 0; pid < NR_PROCS; pid++) {
		spin_lock_init(&alarms[pid].lock);
		timer_setup(&alarms[pid].timer, alarm_fire, 0);
	}
}

SNARL_INIT(clock_init);
SNARL_SYSCALL(sys_settime, "settime(seconds: int[0:1000])");
SNARL_SYSCALL(sys_gettime, "gettime(coarse: int[0:1])");
SNARL_SYSCALL(sys_sleep, "sleep(milliseconds: int[1:20])");
SNARL_SYSCALL(sys_alarm, "alarm(p: proc, ticks: int[1:4], shots: int[1:2])");
SNARL_SYSCALL(sys_alarm_cancel, "alarm_cancel(p: proc)");
