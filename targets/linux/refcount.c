/*
 * Linux's reference counts, include/linux/refcount.h, on an object that is looked up under RCU. Whoever drops the last
 * reference must see what every earlier holder wrote.
 */
#include <linux/refcount.h>
#include <linux/slab.h>
#include <snarl.h>

struct object {
	refcount_t references;
	int payload;
	struct rcu_head rcu;
};

static struct object __rcu *published;

static void put(struct object *object)
{
	if (!object || !refcount_dec_and_test(&object->references))
		return;
	object->payload = 0;
	kfree_rcu(object, rcu);
}

static long sys_replace(long payload)
{
	struct object *object = kmalloc(sizeof(*object), GFP_KERNEL | __GFP_NOFAIL);

	refcount_set(&object->references, 1);
	object->payload = payload;
	put(xchg(&published, object));
	return 0;
}

static long sys_use(void)
{
	struct object *object;

	rcu_read_lock();
	object = rcu_dereference(published);
	if (object && !refcount_inc_not_zero(&object->references))
		object = NULL;
	rcu_read_unlock();
	snarl_assert(!object || object->payload != 0);
	put(object);
	return object != NULL;
}

SNARL_SYSCALL(sys_replace, "replace(payload: int[1:9])");
SNARL_SYSCALL(sys_use, "use()");
