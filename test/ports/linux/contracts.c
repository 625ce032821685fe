/* A ring for one producer and one consumer, which is correct only within its callers' contract. */
#include <linux/circ_buf.h>
#include <linux/slab.h>
#include <linux/wait.h>
#include "../twin.h"

TWIN(publishes_unordered, "data-race|assertion", "sys_(push|pop)");

#define SIZE 2
struct ring {
	unsigned head, tail;
	int slots[SIZE], pushed, popped;
	wait_queue_head_t filled;
};

static struct ring *sys_create(void)
{
	struct ring *ring = kzalloc(sizeof(*ring), GFP_KERNEL);

	if (ring)
		init_waitqueue_head(&ring->filled);
	return ring;
}

static long sys_push(struct ring *ring)
{
	unsigned head = ring->head;

	if (!CIRC_SPACE(head, smp_load_acquire(&ring->tail), SIZE))
		return -ENOSPC;
	ring->slots[head] = ++ring->pushed;
	if (publishes_unordered)
		WRITE_ONCE(ring->head, (head + 1) % SIZE);
	else
		smp_store_release(&ring->head, (head + 1) % SIZE);
	wake_up(&ring->filled);
	return 0;
}

static long sys_pop(struct ring *ring)
{
	unsigned tail = ring->tail;

	wait_event(ring->filled, CIRC_CNT(smp_load_acquire(&ring->head), tail, SIZE));
	BUG_ON(ring->slots[tail] != ++ring->popped);
	smp_store_release(&ring->tail, (tail + 1) % SIZE);
	return 0;
}

static long sys_destroy(struct ring *ring) { return kfree(ring), 0; }

SNARL_SYSCALL(sys_create, "create() -> ring");
SNARL_SYSCALL(sys_push, "push(r: ring) [serial: producer]");
SNARL_SYSCALL(sys_pop, "pop(r: ring) [serial: consumer] [blocks]");
SNARL_SYSCALL(sys_destroy, "destroy(r: consumes ring)");
