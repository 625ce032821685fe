/*
 * What the subsystems know of each other.
 *
 * Any task may act for any process, so calls name theirs: a `proc` argument is a pid, with -1 for
 * init, and a descriptor is a pid and a slot of that process's table in one number.
 */
#ifndef KERNEL_H
#define KERNEL_H

#include <snarl.h>
#include <linux/bug.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "bugs.h"

/* ---- proc.c ---- */

#define NR_PROCS 4

enum signal { SIG_INT, SIG_ALARM, SIG_IO, NR_SIGNALS };

static inline int pid_of(long proc)
{
	return proc < 0 ? 0 : proc;
}

int proc_group(int pid);
/* Safe in any context. */
void send_signal(int pid, enum signal signal);

/* ---- file.c ---- */

struct file;

struct file_operations {
	long (*read)(struct file *file, char __user *to, size_t size);
	long (*write)(struct file *file, const char __user *from, size_t size);
	void (*release)(void *object);
};

struct file {
	struct kref refs;
	const struct file_operations *ops;
	void *object;
	int opener;
	bool nonblocking;
	spinlock_t position_lock;
	long position;
};

/* Returns a descriptor. It owns `object` from here on, and releases it on failure. */
long file_open(int pid, const struct file_operations *ops, void *object);
/* Takes a reference. Null if `fd` is closed, or if `ops` is given and is not the file's. */
struct file *file_get(long fd, const struct file_operations *ops);
void file_put(struct file *file);
void files_enable(int pid);
void files_close_all(int pid);

/* ---- vm.c ---- */

struct page *page_alloc(void);
void page_free(struct page *page);

/* ---- klog.c ---- */

enum klog_source { KLOG_USER = 1, KLOG_PROC = 2, KLOG_NIC = 4 };

/* Safe in any context. */
void klog_append(enum klog_source source, int code);

/* ---- socket.c ---- */

#define NR_PORTS 4

/* From a task or a softirq. */
int net_deliver(unsigned port, u8 payload);

#endif
