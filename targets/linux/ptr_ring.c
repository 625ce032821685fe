/*
 * Linux's ring of pointers, include/linux/ptr_ring.h. Producers and consumers have a lock each and share none, so only
 * a barrier and an address dependency make an item's payload visible.
 */
#include <linux/ptr_ring.h>
#include <snarl.h>

#define CAPACITY 2

static struct ptr_ring ring;
static atomic_t outstanding;

static void setup(void)
{
	snarl_assert(ptr_ring_init(&ring, CAPACITY, GFP_KERNEL | __GFP_NOFAIL) == 0);
}

static long sys_produce(long payload)
{
	long *item = kmalloc(sizeof(*item), GFP_KERNEL | __GFP_NOFAIL);
	int error;

	*item = payload;
	error = ptr_ring_produce(&ring, item);
	if (error)
		kfree(item);
	else
		atomic_inc(&outstanding);
	return error;
}

static long sys_consume(void)
{
	long *item = ptr_ring_consume(&ring);

	if (!item)
		return -EAGAIN;
	snarl_assert(*item != 0);
	atomic_dec(&outstanding);
	kfree(item);
	return 0;
}

static void check(void)
{
	while (sys_consume() == 0)
		;
	snarl_assert(atomic_read(&outstanding) == 0);
}

SNARL_INIT(setup);
SNARL_SYSCALL(sys_produce, "produce(payload: int[1:9])");
SNARL_SYSCALL(sys_consume, "consume()");
SNARL_CHECK(check);
