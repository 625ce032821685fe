/* Correct, but one argument makes it work for a very long time. */
#include <snarl.h>

static int lock;
static volatile unsigned progress;

static long sys_work(long kind)
{
	snarl_lock(&lock, 0);
	for (unsigned step = 0; step < (kind == 13 ? 1000000000 : 2); step++)
		progress = step;
	snarl_unlock(&lock, 0);
	return 0;
}

SNARL_SYSCALL(sys_work, "work(kind: int[0:40])");
