/* Open files, and each process's table of them. */
#include <linux/slab.h>

#include "kernel.h"

#define NR_SLOTS 4

static struct file_table {
	spinlock_t lock;
	bool enabled; /* its process is alive */
	struct file *slots[NR_SLOTS];
} tables[NR_PROCS];

static void file_release(struct kref *refs)
{
	struct file *file = container_of(refs, struct file, refs);

	file->ops->release(file->object);
	kfree(file);
}

void file_put(struct file *file)
{
	kref_put(&file->refs, file_release);
}

struct file *file_get(long fd, const struct file_operations *ops)
{
	struct file_table *table;
	struct file *file;

	if (fd < 0)
		return NULL;
	table = &tables[fd / NR_SLOTS];
	spin_lock(&table->lock);
	file = table->slots[fd % NR_SLOTS];
	if (file && ops && file->ops != ops)
		file = NULL;
	if (file)
		kref_get(&file->refs);
	spin_unlock(&table->lock);
	return file;
}

/* Hands the caller's reference to the table, or drops it. */
static long file_install(int pid, struct file *file)
{
	struct file_table *table = &tables[pid];
	long fd = -ESRCH;

	spin_lock(&table->lock);
	if (table->enabled) {
		fd = -EMFILE;
		for (int slot = 0; slot < NR_SLOTS && fd < 0; slot++) {
			if (!table->slots[slot]) {
				table->slots[slot] = file;
				fd = pid * NR_SLOTS + slot;
			}
		}
	}
	spin_unlock(&table->lock);
	if (fd < 0)
		file_put(file);
	return fd;
}

long file_open(int pid, const struct file_operations *ops, void *object)
{
	struct file *file = kzalloc(sizeof(*file), GFP_KERNEL);

	if (!file) {
		ops->release(object);
		return -ENOMEM;
	}
	kref_init(&file->refs);
	spin_lock_init(&file->position_lock);
	file->ops = ops;
	file->object = object;
	file->opener = pid;
	return file_install(pid, file);
}

static long sys_close(long fd)
{
	struct file_table *table;
	struct file *file;

	if (fd < 0)
		return -EBADF;
	table = &tables[fd / NR_SLOTS];
	spin_lock(&table->lock);
	file = table->slots[fd % NR_SLOTS];
	table->slots[fd % NR_SLOTS] = NULL;
	spin_unlock(&table->lock);
	if (!file)
		return -EBADF;
	file_put(file);
	return 0;
}

static void files_set_enabled(int pid, bool enabled)
{
	spin_lock(&tables[pid].lock);
	tables[pid].enabled = enabled;
	spin_unlock(&tables[pid].lock);
}

void files_enable(int pid)
{
	files_set_enabled(pid, true);
}

void files_close_all(int pid)
{
	files_set_enabled(pid, false);
	for (int slot = 0; slot < NR_SLOTS; slot++)
		sys_close(pid * NR_SLOTS + slot);
}

static long sys_dup(long fd, long proc)
{
	struct file *file = file_get(fd, NULL);

	return file ? file_install(pid_of(proc), file) : -EBADF;
}

/* Ends a read or a write that moved `count` bytes. */
static long file_finish(struct file *file, long count)
{
	if (count > 0 && planted(file_position)) {
		file->position += count;
	} else if (count > 0) {
		spin_lock(&file->position_lock);
		file->position += count;
		spin_unlock(&file->position_lock);
	}
	file_put(file);
	return count;
}

static long sys_read(long fd, char __user *to, long size)
{
	struct file *file = file_get(fd, NULL);

	return file ? file_finish(file, file->ops->read(file, to, size)) : -EBADF;
}

static long sys_write(long fd, const char __user *from, long size)
{
	struct file *file = file_get(fd, NULL);

	return file ? file_finish(file, file->ops->write(file, from, size)) : -EBADF;
}

static long sys_fcntl(long fd, long nonblocking)
{
	struct file *file = file_get(fd, NULL);

	if (!file)
		return -EBADF;
	WRITE_ONCE(file->nonblocking, nonblocking);
	file_put(file);
	return 0;
}

/* Too short to need a reference: the table's lock keeps the file alive. */
static long sys_fstat(long fd)
{
	struct file_table *table;
	struct file *file;
	long opener = -EBADF;

	if (fd < 0)
		return -EBADF;
	table = &tables[fd / NR_SLOTS];
	spin_lock(&table->lock);
	file = table->slots[fd % NR_SLOTS];
	if (file && !planted(fstat_reference))
		opener = file->opener;
	spin_unlock(&table->lock);
	if (file && planted(fstat_reference))
		opener = file->opener;
	return opener;
}

static void files_init(void)
{
	for (int pid = 0; pid < NR_PROCS; pid++)
		spin_lock_init(&tables[pid].lock);
	files_enable(0);
}

SNARL_INIT(files_init);
SNARL_SYSCALL(sys_close, "close(fd: fd)");
SNARL_SYSCALL(sys_dup, "dup(fd: fd, into: proc) -> fd");
SNARL_SYSCALL(sys_read, "read(fd: fd, to: buf[1:8], size: len[to])");
SNARL_SYSCALL(sys_write, "write(fd: fd, from: buf[1:8], size: len[from])");
SNARL_SYSCALL(sys_fcntl, "fcntl(fd: fd, nonblocking: int[0:1])");
SNARL_SYSCALL(sys_fstat, "fstat(fd: fd)");
