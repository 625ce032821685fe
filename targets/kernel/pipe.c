/* Pipes. One descriptor serves both ends, as with a FIFO opened for reading and writing. */
#include <linux/lockdep.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "kernel.h"

#define PIPE_DEFAULT_SIZE 8

struct pipe {
	struct mutex lock;
	char *buffer;
	size_t size, length;        /* sleepers read these without the lock */
	wait_queue_head_t readable; /* wakes one reader at a time */
	wait_queue_head_t writable;
};

static bool pipe_full(struct pipe *pipe)
{
	return READ_ONCE(pipe->length) >= READ_ONCE(pipe->size);
}

static void pipe_consume(struct pipe *pipe, size_t count)
{
	size_t left = pipe->length - count;

	lockdep_assert_held(&pipe->lock);
	memmove(pipe->buffer, pipe->buffer + count, left);
	WRITE_ONCE(pipe->length, left);
	wake_up_all(&pipe->writable);
}

static long pipe_read(struct file *file, char __user *to, size_t count)
{
	struct pipe *pipe = file->object;
	long result = -EFAULT;

	mutex_lock(&pipe->lock);
	while (!pipe->length) {
		mutex_unlock(&pipe->lock);
		if (READ_ONCE(file->nonblocking))
			return -EAGAIN;
		if (wait_event_interruptible_exclusive(pipe->readable, READ_ONCE(pipe->length)))
			return -EINTR;
		mutex_lock(&pipe->lock);
	}
	count = min(count, pipe->length);
	if (!copy_to_user(to, pipe->buffer, count)) {
		pipe_consume(pipe, count);
		result = count;
	}
	if (pipe->length && !planted(pipe_next_reader))
		wake_up(&pipe->readable);
	mutex_unlock(&pipe->lock);
	return result;
}

static long pipe_write(struct file *file, const char __user *from, size_t count)
{
	struct pipe *pipe = file->object;
	long result = -EFAULT;
	size_t size;

	mutex_lock(&pipe->lock);
	size = pipe->size;
	while (pipe_full(pipe)) {
		mutex_unlock(&pipe->lock);
		if (READ_ONCE(file->nonblocking))
			return -EAGAIN;
		if (wait_event_interruptible(pipe->writable, !pipe_full(pipe)))
			return -EINTR;
		mutex_lock(&pipe->lock);
		if (!planted(pipe_stale_size))
			size = pipe->size;
	}
	count = min(count, size - pipe->length);
	if (!copy_from_user(pipe->buffer + pipe->length, from, count)) {
		WRITE_ONCE(pipe->length, pipe->length + count);
		wake_up(&pipe->readable);
		result = count;
	}
	mutex_unlock(&pipe->lock);
	return result;
}

static void pipe_release(void *object)
{
	struct pipe *pipe = object;

	kfree(pipe->buffer);
	kfree(pipe);
}

static const struct file_operations pipe_ops = { pipe_read, pipe_write, pipe_release };

static long sys_pipe(long proc)
{
	struct pipe *pipe = kzalloc(sizeof(*pipe), GFP_KERNEL);

	if (!pipe)
		return -ENOMEM;
	pipe->buffer = kmalloc(PIPE_DEFAULT_SIZE, GFP_KERNEL);
	if (!pipe->buffer) {
		kfree(pipe);
		return -ENOMEM;
	}
	pipe->size = PIPE_DEFAULT_SIZE;
	mutex_init(&pipe->lock);
	init_waitqueue_head(&pipe->readable);
	init_waitqueue_head(&pipe->writable);
	return file_open(pid_of(proc), &pipe_ops, pipe);
}

static long pipe_resize(struct pipe *pipe, size_t size)
{
	char *buffer = kmalloc(size, GFP_KERNEL);
	long error = -EBUSY;

	if (!buffer)
		return -ENOMEM;
	mutex_lock(&pipe->lock);
	if (pipe->length <= size) {
		memcpy(buffer, pipe->buffer, pipe->length);
		swap(buffer, pipe->buffer);
		WRITE_ONCE(pipe->size, size);
		wake_up_all(&pipe->writable);
		error = 0;
	}
	mutex_unlock(&pipe->lock);
	kfree(buffer);
	return error;
}

static long sys_pipe_resize(long fd, long size)
{
	struct file *file = file_get(fd, &pipe_ops);
	long error;

	if (!file)
		return -EBADF;
	error = pipe_resize(file->object, size);
	file_put(file);
	return error;
}

/* The subclass tells lockdep that the order is taken care of, so it cannot see when it is not. */
static void pipe_lock_both(struct pipe *first, struct pipe *second)
{
	if (first > second && !planted(splice_order))
		swap(first, second);
	mutex_lock(&first->lock);
	mutex_lock_nested(&second->lock, SINGLE_DEPTH_NESTING);
}

static long pipe_splice(struct pipe *from, struct pipe *to)
{
	size_t count;

	if (from == to)
		return -EINVAL;
	pipe_lock_both(from, to);
	count = min(from->length, to->size - to->length);
	if (count) {
		memcpy(to->buffer + to->length, from->buffer, count);
		WRITE_ONCE(to->length, to->length + count);
		wake_up(&to->readable);
		pipe_consume(from, count);
	}
	mutex_unlock(&from->lock);
	mutex_unlock(&to->lock);
	return count;
}

static long sys_splice(long from_fd, long to_fd)
{
	struct file *from = file_get(from_fd, &pipe_ops);
	struct file *to = file_get(to_fd, &pipe_ops);
	long result = from && to ? pipe_splice(from->object, to->object) : -EBADF;

	if (from)
		file_put(from);
	if (to)
		file_put(to);
	return result;
}

SNARL_SYSCALL(sys_pipe, "pipe(p: proc) -> fd");
SNARL_SYSCALL(sys_pipe_resize, "pipe_resize(fd: fd, size: oneof[2,4,8,16])");
SNARL_SYSCALL(sys_splice, "splice(from: fd, to: fd)");
