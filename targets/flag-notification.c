// expect: data-race
// A plain variable is no way to tell another task that a result is ready: neither the compiler
// nor the processor has to keep the two stores, or the two loads, in order.
#include <snarl.h>
#include <asm/barrier.h>

static int result, done;

static long sys_finish(long value)
{
	if (done)
		return -1;
	result = value;
#ifdef FIXED
	smp_store_release(&done, 1);
#else
	done = 1;
#endif
	return 0;
}

static long sys_poll(void)
{
#ifdef FIXED
	return smp_load_acquire(&done) ? result : -1;
#else
	return done ? result : -1;
#endif
}

SNARL_SYSCALL(sys_finish, "finish(value: int[1:100]) [serial: worker]");
SNARL_SYSCALL(sys_poll, "poll()");
