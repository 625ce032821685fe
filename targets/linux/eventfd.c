/*
 * Linux's event counter, fs/eventfd.c, on the tree's own wait queues. Its file operations are static, so the file is
 * included here. What is read must add up to what was written, and no reader may sleep through a write.
 */
#include <fs/eventfd.c>
#include <snarl.h>

static struct eventfd_ctx context;
static struct file blocking = { .private_data = &context };
static struct file nonblocking = { .private_data = &context, .f_flags = O_NONBLOCK };
static atomic64_t balance;

/* All that eventfd needs of lib/iov_iter.c. */
size_t _copy_to_iter(const void *from, size_t size, struct iov_iter *to)
{
	memcpy(to->ubuf, from, size);
	return size;
}

static void setup(void)
{
	init_waitqueue_head(&context.wqh);
}

static long sys_event_write(long amount)
{
	u64 value = amount;
	ssize_t result = eventfd_write(&blocking, (const char __user *)&value, sizeof(value), NULL);

	if (result > 0)
		atomic64_add(amount, &balance);
	return result;
}

static long sys_event_signal(long amount)
{
	atomic64_add(eventfd_signal(&context, amount), &balance);
	return 0;
}

static long sys_event_read(long may_block)
{
	u64 value;
	struct kiocb request = { .ki_filp = may_block ? &blocking : &nonblocking };
	struct iov_iter to = { .iter_type = ITER_UBUF, .ubuf = &value, .count = sizeof(value) };
	ssize_t result = eventfd_read(&request, &to);

	if (result > 0) {
		snarl_assert(value != 0);
		atomic64_sub(value, &balance);
	}
	return result;
}

static long sys_event_poll(void)
{
	return eventfd_poll(&blocking, NULL);
}

static void check(void)
{
	snarl_assert(context.count == atomic64_read(&balance));
}

SNARL_INIT(setup);
SNARL_SYSCALL(sys_event_write, "write(amount: int[0:3])");
SNARL_SYSCALL(sys_event_signal, "signal(amount: int[1:3])");
SNARL_SYSCALL(sys_event_read, "read(may_block: int[0:1])");
SNARL_SYSCALL(sys_event_poll, "poll()");
SNARL_CHECK(check);
