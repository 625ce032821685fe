// expect: hang|assertion -O 2 --model sc --detect none
// clean: -O 0 --model sc --detect none
// Even a sequentially consistent machine runs what the compiler made of the code. At -O2 the wait
// loop reads `done` only once, and the two increments of `version` become one. The fixed build
// restrains only the compiler, so it too needs --model sc --detect none.
#include <snarl.h>
#include <linux/compiler.h>

static int done;
static int version, low, high;

static void finish(void *unused)
{
	WRITE_ONCE(done, 1);
}

static long sys_wait(void)
{
	if (snarl_thread_create(finish, 0, 0, "finisher", SNARL_THREAD_DETACHED) < 0)
		return -1;
#ifdef FIXED
	while (!READ_ONCE(done))
		;
#else
	while (!done)
		;
#endif
	return 0;
}

static long sys_update(void)
{
	version++; /* odd while the halves differ */
#ifdef FIXED
	barrier();
#endif
	low++;
	high++;
#ifdef FIXED
	barrier();
#endif
	version++;
	return 0;
}

static long sys_sample(void)
{
	int before = READ_ONCE(version);
	int difference = READ_ONCE(high) - READ_ONCE(low);

	if (before & 1 || READ_ONCE(version) != before)
		return -1;
	snarl_assert(difference == 0);
	return 0;
}

SNARL_SYSCALL(sys_wait, "wait()");
SNARL_SYSCALL(sys_update, "update() [serial: writer]");
SNARL_SYSCALL(sys_sample, "sample()");
