/* Calls that take user buffers, structs and 64-bit values. */
#include <linux/minmax.h>
#include <linux/spinlock.h>
#include <linux/uaccess.h>
#include "../twin.h"

TWIN(fetches_twice, "memory", "out-of-bounds Write in sys_send");
TWIN(copies_in_lock, "lock-misuse", "invalid context in sys_status");
TWIN(trusts_length, "memory", "out-of-bounds .*in sys_name");
TWIN(truncates_offset, "assertion", "sys_seek");
TWIN(trusts_index, "memory", "out-of-bounds .*in sys_ioctl");

/* A length byte, and that many bytes after it. The buffer may be shorter than it claims. */
static long sys_send(const u8 __user *packet)
{
	u8 length, *copy;
	long error;

	if (get_user(length, packet))
		return -EFAULT;
	copy = kmalloc(length + 1, GFP_KERNEL);
	if (!copy)
		return -ENOMEM;
	error = copy_from_user(copy, packet, length + 1) ? -EFAULT : 0;
	if (!error)
		copy[fetches_twice ? copy[0] : length] = 0;
	kfree(copy);
	return error;
}

static DEFINE_SPINLOCK(lock);
static struct status { u64 position; u32 seeks; } status;

static long sys_status(struct status __user *to)
{
	struct status copy;

	scoped_guard(spinlock, &lock) {
		copy = status;
		if (copies_in_lock && put_user(copy.seeks, &to->seeks))
			return -EFAULT;
	}
	return copy_to_user(to, &copy, sizeof(copy)) ? -EFAULT : 0;
}

static long sys_name(const char __user *from, size_t length)
{
	char *name __free(kfree) = kzalloc(8, GFP_KERNEL), *whole __free(kfree) = memdup_user_nul(from, length);

	if (!name)
		return -ENOMEM;
	if (IS_ERR(whole))
		return PTR_ERR(whole);
	BUG_ON(whole[length]);
	BUG_ON(copy_from_user(name, from, trusts_length ? length : min_t(size_t, length, 7)));
	return strncpy_from_user(name, from, 7);
}

static loff_t sys_seek(loff_t offset)
{
	guard(spinlock)(&lock);
	status.position = truncates_offset ? (u32)offset : offset;
	status.seeks++;
	BUG_ON(status.position < 0x100000000ULL && offset >= 0x100000000LL);
	return status.position;
}

struct command { u8 index; u64 value; u16 flags; };

static long sys_ioctl(const struct command __user *from)
{
	u64 *table __free(kfree) = kcalloc(4, sizeof(*table), GFP_KERNEL);
	struct command command;

	BUG_ON(copy_from_user(&command, from, sizeof(command)));
	BUG_ON(command.value >> 40 != 1 || command.flags & ~0x101);
	if (!table || command.index >= 4 + trusts_index)
		return -EINVAL;
	table[command.index] = command.value;
	return 0;
}

SNARL_SYSCALL(sys_send, "send(packet: buf[0:16])");
SNARL_SYSCALL(sys_status, "status(to: buf[12:20])");
SNARL_SYSCALL(sys_name, "name(from: buf[0:12], length: len[from])");
SNARL_SYSCALL(sys_seek, "seek(offset: int[0:0x7fffffffffff])");
SNARL_SYSCALL(sys_ioctl, "ioctl(command: struct{index: u8 int[0:9], value: u64 int[0x10000000000:0x1ffffffffff], flags: u16 flags[1,0x100]})");
