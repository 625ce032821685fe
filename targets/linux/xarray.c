/*
 * Linux's XArray, lib/xarray.c. Writers take its lock and readers only RCU, while the tree of nodes grows and shrinks
 * under them. A reader must find nothing, or the whole item that was stored at that index.
 */
#include <linux/slab.h>
#include <linux/xarray.h>
#include <snarl.h>

struct item {
	unsigned long index;
	struct rcu_head rcu;
};

static DEFINE_XARRAY(array);

static void retire(struct item *item)
{
	if (item)
		kfree_rcu(item, rcu);
}

static long sys_store(unsigned long index)
{
	struct item *item = kmalloc(sizeof(*item), GFP_KERNEL | __GFP_NOFAIL), *old;

	item->index = index;
	old = xa_store(&array, index, item, GFP_KERNEL);
	retire(xa_is_err(old) ? item : old);
	return xa_err(old);
}

static long sys_erase(unsigned long index)
{
	retire(xa_erase(&array, index));
	return 0;
}

static long sys_load(unsigned long index)
{
	struct item *item;

	rcu_read_lock();
	item = xa_load(&array, index);
	snarl_assert(!item || item->index == index);
	rcu_read_unlock();
	return item != NULL;
}

SNARL_SYSCALL(sys_store, "store(index: oneof[0,1,64,4096])");
SNARL_SYSCALL(sys_erase, "erase(index: oneof[0,1,64,4096])");
SNARL_SYSCALL(sys_load, "load(index: oneof[0,1,64,4096])");
