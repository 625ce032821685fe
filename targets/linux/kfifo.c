/*
 * Linux's byte queue, lib/kfifo.c, with several producers and consumers behind the spinlock that its interface takes.
 * Records must come out whole, and none may be lost.
 */
#include <linux/kfifo.h>
#include <linux/spinlock.h>
#include <snarl.h>

#define CAPACITY 8
#define RECORD 2

static struct kfifo fifo;
static DEFINE_SPINLOCK(lock);
static atomic_t stored;

static void setup(void)
{
	snarl_assert(kfifo_alloc(&fifo, CAPACITY, GFP_KERNEL | __GFP_NOFAIL) == 0);
}

static long sys_put(long tag)
{
	unsigned char record[RECORD] = { tag, ~tag };
	unsigned int copied = kfifo_in_spinlocked(&fifo, record, RECORD, &lock);

	snarl_assert(copied == 0 || copied == RECORD);
	atomic_add(copied, &stored);
	return copied;
}

static long sys_get(void)
{
	unsigned char record[RECORD];
	unsigned int copied = kfifo_out_spinlocked(&fifo, record, RECORD, &lock);

	snarl_assert(copied == 0 || (copied == RECORD && (record[0] ^ record[1]) == 0xff));
	atomic_sub(copied, &stored);
	return copied;
}

static void check(void)
{
	snarl_assert(kfifo_len(&fifo) == atomic_read(&stored));
}

SNARL_INIT(setup);
SNARL_SYSCALL(sys_put, "put(tag: int[0:255])");
SNARL_SYSCALL(sys_get, "get()");
SNARL_CHECK(check);
