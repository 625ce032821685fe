/* Links with a work item and a self-arming delayed one, and a log on an ordered queue. */
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/workqueue.h>
#include "../twin.h"

TWIN(no_cancel, "memory", "use-after-free .*in (transmit|sys_down)");
TWIN(cancel_without_wait, "memory", "use-after-free .*in (keepalive|sys_down)");
TWIN(cancels_under_lock, "lock-order|deadlock", "deadlock in (transmit|sys_down)");
TWIN(flushes_own_queue, "lock-order|deadlock", "deadlock in append");
TWIN(unordered_queue, "data-race", "data-race in append / append");
TWIN(no_flush, "assertion|data-race", "sys_send");

struct link {
	struct mutex lock;
	struct work_struct tx;
	struct delayed_work watchdog;
	int queued, sent, beats;
};

static void transmit(struct work_struct *work)
{
	struct link *link = container_of(work, struct link, tx);

	guard(mutex)(&link->lock);
	link->sent = link->queued;
}

static void keepalive(struct work_struct *work)
{
	struct link *link = container_of(to_delayed_work(work), struct link, watchdog);

	link->beats++;
	schedule_delayed_work(&link->watchdog, HZ);
}

static struct link *sys_up(void)
{
	struct link *link = kzalloc(sizeof(*link), GFP_KERNEL);

	if (!link)
		return NULL;
	mutex_init(&link->lock);
	INIT_WORK(&link->tx, transmit);
	INIT_DELAYED_WORK(&link->watchdog, keepalive);
	schedule_delayed_work(&link->watchdog, HZ);
	return link;
}

static long sys_send(struct link *link, long waits)
{
	int ticket;

	scoped_guard(mutex, &link->lock)
		ticket = ++link->queued;
	schedule_work(&link->tx);
	mod_delayed_work(system_wq, &link->watchdog, waits);
	if (!waits)
		return 0;
	if (!no_flush)
		flush_work(&link->tx);
	guard(mutex)(&link->lock);
	BUG_ON(link->sent < ticket);
	return 0;
}

static long sys_down(struct link *link)
{
	if (cancel_without_wait)
		cancel_delayed_work(&link->watchdog);
	else
		cancel_delayed_work_sync(&link->watchdog);
	if (cancels_under_lock)
		mutex_lock(&link->lock);
	if (!no_cancel)
		cancel_work_sync(&link->tx);
	if (cancels_under_lock)
		mutex_unlock(&link->lock);
	kfree(link);
	return 0;
}

static struct workqueue_struct *log_queue;
static atomic_t submitted;
static int lines;

static void setup(void)
{
	log_queue = unordered_queue ? alloc_workqueue("log", WQ_UNBOUND, 0) : alloc_ordered_workqueue("log", 0);
}

static void append(struct work_struct *work)
{
	lines++;
	if (flushes_own_queue)
		flush_workqueue(log_queue);
	kfree(work);
}

static long sys_log(long waits)
{
	struct work_struct *work = kmalloc(sizeof(*work), GFP_KERNEL);

	if (!work)
		return -ENOMEM;
	INIT_WORK(work, append);
	atomic_inc(&submitted);
	BUG_ON(!queue_work(log_queue, work));
	if (waits)
		flush_workqueue(log_queue);
	return 0;
}

static void check_log(void)
{
	destroy_workqueue(log_queue);
	BUG_ON(!unordered_queue && lines != atomic_read(&submitted));
}

SNARL_INIT(setup);
SNARL_SYSCALL(sys_up, "up() -> link");
SNARL_SYSCALL(sys_send, "send(l: link, waits: int[0:1])");
SNARL_SYSCALL(sys_down, "down(l: consumes link)");
SNARL_SYSCALL(sys_log, "log(waits: int[0:1])");
SNARL_CHECK(check_log);
