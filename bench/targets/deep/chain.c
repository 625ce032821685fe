/* A chain of five resources, each made from the last, and a check-then-use on the fifth. No value is magic. */
#include <snarl.h>
#include "common.h"

static int made[5], mapped[8], pins[8];

#define MAKE(name, level)                                                          \
	static long name(long parent)                                              \
	{                                                                          \
		if (parent < 0)                                                    \
			return -1;                                                 \
		chatter(4);                                                        \
		int id = __atomic_fetch_add(&made[level], 1, __ATOMIC_SEQ_CST);    \
		return id < 8 ? id : -1;                                           \
	}
MAKE(sys_device, 0)
MAKE(sys_context, 1)
MAKE(sys_pool, 2)
MAKE(sys_buffer, 3)
MAKE(sys_view, 4)

static long sys_map(long view)
{
	if (view >= 0)
		SET(mapped[view], 1);
	return 0;
}

static long sys_unmap(long view)
{
	chatter(12);
	if (view < 0 || GET(pins[view]))
		return -1;
	SET(mapped[view], 0);
	return 0;
}

static long sys_draw(long view)
{
	if (view < 0)
		return -1;
	__atomic_fetch_add(&pins[view], 1, __ATOMIC_SEQ_CST);
	chatter(12);
	if (GET(mapped[view]))
		snarl_assert(GET(mapped[view]));
	__atomic_fetch_sub(&pins[view], 1, __ATOMIC_SEQ_CST);
	return 0;
}

SNARL_SYSCALL(sys_device, "device(index: int[0:1]) -> device");
SNARL_SYSCALL(sys_context, "context(d: device) -> context");
SNARL_SYSCALL(sys_pool, "pool(c: context) -> pool");
SNARL_SYSCALL(sys_buffer, "buffer(p: pool) -> buffer");
SNARL_SYSCALL(sys_view, "view(b: buffer) -> view");
SNARL_SYSCALL(sys_map, "map(v: view)");
SNARL_SYSCALL(sys_unmap, "unmap(v: view)");
SNARL_SYSCALL(sys_draw, "draw(v: view)");
