/* A sensor that is attached and detached, with a threaded interrupt, a softirq and per-CPU sums. */
/* options: library=linux-irq.c */
#include <linux/interrupt.h>
#include <linux/local_lock.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include "../twin.h"

TWIN(requests_first, "memory|data-race", "sensor_interrupt");
TWIN(frees_first, "memory", "use-after-free .*in sensor_(interrupt|thread)");
TWIN(disables_without_wait, "data-race", "data-race in sensor_(interrupt|thread) / sys_calibrate");
TWIN(waits_under_lock, "deadlock|hang", "(sensor_thread|sys_detach)");
TWIN(softirq_shares, "data-race", "data-race in accumulate / accumulate");

#define SENSOR_IRQ 5
static struct sensor {
	struct mutex lock;
	int *samples, offset, reported;
} *sensor;
static DEFINE_MUTEX(attach_lock);

struct sum { local_lock_t lock; int total; };
static DEFINE_PER_CPU(struct sum, sums) = { .lock = INIT_LOCAL_LOCK(lock) };

static void accumulate(struct softirq_action *action)
{
	per_cpu(sums, softirq_shares ? 0 : smp_processor_id()).total++;
}

static irqreturn_t sensor_interrupt(int irq, void *data)
{
	struct sensor *self = data;

	*self->samples += self->offset;
	return IRQ_WAKE_THREAD;
}

static irqreturn_t sensor_thread(int irq, void *data)
{
	struct sensor *self = data;

	guard(mutex)(&self->lock);
	self->reported = *self->samples;
	return IRQ_HANDLED;
}

static long sys_attach(void)
{
	guard(mutex)(&attach_lock);
	if (sensor)
		return -EBUSY;
	sensor = kzalloc(sizeof(*sensor), GFP_KERNEL);
	mutex_init(&sensor->lock);
	if (!requests_first)
		sensor->samples = kzalloc(sizeof(int), GFP_KERNEL);
	BUG_ON(request_threaded_irq(SENSOR_IRQ, sensor_interrupt, sensor_thread, IRQF_ONESHOT, "sensor", sensor));
	if (requests_first)
		sensor->samples = kzalloc(sizeof(int), GFP_KERNEL);
	return 0;
}

static long sys_calibrate(void)
{
	guard(mutex)(&attach_lock);
	if (!sensor)
		return -ENODEV;
	if (disables_without_wait)
		disable_irq_nosync(SENSOR_IRQ);
	else
		disable_irq(SENSOR_IRQ);
	sensor->offset++;
	*sensor->samples = 0;
	enable_irq(SENSOR_IRQ);
	return 0;
}

static long sys_detach(void)
{
	guard(mutex)(&attach_lock);
	if (!sensor)
		return -ENODEV;
	if (frees_first)
		kfree(sensor->samples);
	if (waits_under_lock)
		mutex_lock(&sensor->lock);
	free_irq(SENSOR_IRQ, sensor);
	if (waits_under_lock)
		mutex_unlock(&sensor->lock);
	if (!frees_first)
		kfree(sensor->samples);
	kfree(sensor);
	sensor = NULL;
	return 0;
}

/* A freed line takes up no room. */
static void setup(void)
{
	open_softirq(NET_RX_SOFTIRQ, accumulate);
	for (int i = 0; i < 20; i++) {
		BUG_ON(request_irq(SENSOR_IRQ, sensor_interrupt, 0, "probe", NULL));
		free_irq(SENSOR_IRQ, NULL);
	}
}

static long sys_add(void)
{
	unsigned long flags;

	local_lock_irqsave(&sums.lock, flags);
	if (!softirq_shares)
		this_cpu_ptr(&sums)->total++;
	raise_softirq_irqoff(NET_RX_SOFTIRQ);
	local_unlock_irqrestore(&sums.lock, flags);
	return 0;
}

SNARL_INIT(setup);
SNARL_SYSCALL(sys_attach, "attach()");
SNARL_SYSCALL(sys_calibrate, "calibrate()");
SNARL_SYSCALL(sys_detach, "detach()");
SNARL_SYSCALL(sys_add, "add()");
