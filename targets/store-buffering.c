// expect: assertion --model tso
// never: data-race
// clean: --model sc
// Each side raises its flag and then looks at the other's. Both stores can still sit in their
// CPUs' store buffers, even on x86, so both sides see no flag and enter.
#include <snarl.h>
#include <asm/barrier.h>
#include <linux/atomic.h>

static int wants[2];
static atomic_t inside;

static long try_enter(int side)
{
	WRITE_ONCE(wants[side], 1);
#ifdef FIXED
	smp_mb();
#endif
	if (!smp_load_acquire(&wants[!side])) {
		snarl_assert(atomic_inc_return(&inside) == 1);
		atomic_dec(&inside);
	}
	smp_store_release(&wants[side], 0);
	return 0;
}

static long sys_left(void)
{
	return try_enter(0);
}

static long sys_right(void)
{
	return try_enter(1);
}

SNARL_SYSCALL(sys_left, "left() [serial: left]");
SNARL_SYSCALL(sys_right, "right() [serial: right]");
