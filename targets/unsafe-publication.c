// expect: data-race --model weak
// clean: --model tso
// The pointer can reach another CPU before the contents do. x86 keeps stores in order and hides it.
#include <snarl.h>
#include <linux/errno.h>
#include <linux/rcupdate.h>
#include <linux/slab.h>

struct config {
	int limit;
};

static struct config __rcu *config;

static long sys_configure(long limit)
{
	struct config *fresh;

	if (rcu_access_pointer(config))
		return -EEXIST;
	fresh = kmalloc(sizeof(*fresh), GFP_KERNEL);
	if (!fresh)
		return -ENOMEM;
	fresh->limit = limit;
#ifdef FIXED
	rcu_assign_pointer(config, fresh);
#else
	WRITE_ONCE(config, fresh);
#endif
	return 0;
}

static long sys_get_limit(void)
{
	struct config *seen;
	long limit;

	rcu_read_lock();
	seen = rcu_dereference(config);
	limit = seen ? seen->limit : -ENOENT;
	rcu_read_unlock();
	return limit;
}

SNARL_SYSCALL(sys_configure, "configure(limit: int[1:100]) [serial: admin]");
SNARL_SYSCALL(sys_get_limit, "get_limit()");
