/* A bounded buffer on three semaphores. */
#include <linux/semaphore.h>
#include "../twin.h"

TWIN(inverts_trylock, "data-race|assertion", "sys_(peek|put|get)");
TWIN(forgets_up, "hang", "task hung in sys_(put|get|peek)");
TWIN(down_with_irqs_off, "lock-misuse", "invalid context in sys_get");

static struct semaphore room, filled;
static DEFINE_SEMAPHORE(turn);
static int ring[2];
static unsigned head, tail;

static void setup(void)
{
	sema_init(&room, ARRAY_SIZE(ring));
	sema_init(&filled, 0);
}

static long sys_put(long value)
{
	if (down_interruptible(&room))
		return -EINTR;
	down(&turn);
	BUG_ON(head - tail >= ARRAY_SIZE(ring));
	ring[head++ % ARRAY_SIZE(ring)] = value;
	up(&turn);
	up(&filled);
	return 0;
}

static long sys_get(void)
{
	int value;

	if (down_timeout(&filled, HZ))
		return -ETIME;
	if (down_with_irqs_off)
		local_irq_disable();
	down(&turn);
	local_irq_enable();
	BUG_ON(head == tail);
	value = ring[tail++ % ARRAY_SIZE(ring)];
	up(&turn);
	up(&room);
	return value;
}

static long sys_peek(void)
{
	long count;

	if (down_trylock(&turn) != inverts_trylock)
		return -EBUSY;
	count = head - tail;
	if (!count && forgets_up)
		return -ENODATA;
	up(&turn);
	return count;
}

SNARL_INIT(setup);
SNARL_SYSCALL(sys_put, "put(value: int[1:9])");
SNARL_SYSCALL(sys_get, "get()");
SNARL_SYSCALL(sys_peek, "peek()");
