/* The kernel log: a ring of codes, filtered by source, and a thread that prints them. */
#include <linux/err.h>
#include <linux/kthread.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "kernel.h"

#define KLOG_SIZE 8

static DEFINE_SPINLOCK(klog_lock);
static DECLARE_WAIT_QUEUE_HEAD(klog_grew);
static struct {
	unsigned mask;
	unsigned head;
	unsigned printed;
	int codes[KLOG_SIZE];
} klog = { .mask = KLOG_USER };

void klog_append(enum klog_source source, int code)
{
	unsigned mask = planted(klog_mask) ? klog.mask : READ_ONCE(klog.mask);
	unsigned long flags;

	if (!(mask & source))
		return;
	spin_lock_irqsave(&klog_lock, flags);
	klog.codes[klog.head % KLOG_SIZE] = code;
	klog.head++;
	spin_unlock_irqrestore(&klog_lock, flags);
	wake_up(&klog_grew);
}

static long sys_klog_setmask(long mask)
{
	unsigned old;

	spin_lock_irq(&klog_lock);
	old = klog.mask;
	if (planted(klog_mask))
		klog.mask = mask;
	else
		WRITE_ONCE(klog.mask, mask);
	spin_unlock_irq(&klog_lock);
	return old;
}

/* Returns the newest code. */
static long sys_dmesg(void)
{
	int code;

	if (!planted(dmesg_irqs))
		local_irq_disable();
	spin_lock(&klog_lock);
	code = klog.codes[(klog.head - 1) % KLOG_SIZE];
	spin_unlock(&klog_lock);
	if (!planted(dmesg_irqs))
		local_irq_enable();
	return code;
}

struct record {
	u8 size; /* with this byte */
	u8 text[];
};

/* Logs a record's last byte. */
static long sys_syslog(const struct record __user *from, long limit)
{
	struct record *record;
	long error = -EFAULT;
	u8 size;

	if (get_user(size, &from->size))
		return -EFAULT;
	if (size < 2 || size > limit)
		return -EINVAL;
	record = kmalloc(size, GFP_KERNEL);
	if (!record)
		return -ENOMEM;
	if (!copy_from_user(record, from, size)) {
		if (!planted(syslog_refetch))
			record->size = size;
		klog_append(KLOG_USER, record->size < 2 ? 0 : record->text[record->size - 2]);
		error = 0;
	}
	kfree(record);
	return error;
}

static bool klog_print_pending(void)
{
	bool any;

	spin_lock_irq(&klog_lock);
	any = klog.printed != klog.head;
	klog.printed = klog.head;
	spin_unlock_irq(&klog_lock);
	return any;
}

static int klogd(void *unused)
{
	while (!kthread_should_stop()) {
		if (planted(klogd_stop))
			wait_event_idle(klog_grew, klog_print_pending());
		else
			wait_event_idle(klog_grew, klog_print_pending() || kthread_should_stop());
	}
	return 0;
}

static DEFINE_MUTEX(klogd_lock);
static struct task_struct *klogd_thread;

static long sys_klogd(long enable)
{
	long error = 0;

	if (!mutex_trylock(&klogd_lock))
		return -EBUSY;
	if (enable && !klogd_thread) {
		struct task_struct *thread = kthread_run(klogd, NULL, "klogd");

		if (IS_ERR(thread))
			error = PTR_ERR(thread);
		else
			klogd_thread = thread;
	} else if (!enable && klogd_thread) {
		kthread_stop(klogd_thread);
		klogd_thread = NULL;
	}
	mutex_unlock(&klogd_lock);
	return error;
}

SNARL_SYSCALL(sys_klog_setmask, "klog_setmask(mask: flags[1,2,4])");
SNARL_SYSCALL(sys_dmesg, "dmesg()");
SNARL_SYSCALL(sys_syslog, "syslog(record: buf[2:8], limit: len[record])");
SNARL_SYSCALL(sys_klogd, "klogd(enable: int[0:1])");
