/*
 * Linux's resizable hash table, lib/rhashtable.c. Readers take only RCU and writers a bit of their bucket, while a work
 * item moves everything to a larger or a smaller table. An entry that stays in the table must always be found.
 */
#include <linux/rhashtable.h>
#include <linux/slab.h>
#include <snarl.h>

#define PERMANENT_KEY 100

struct item {
	u32 key;
	struct rhash_head node;
	struct rcu_head rcu;
};

static const struct rhashtable_params params = {
	.key_len = sizeof(u32),
	.key_offset = offsetof(struct item, key),
	.head_offset = offsetof(struct item, node),
	.nelem_hint = 1,
	.automatic_shrinking = true,
};

static struct rhashtable table;

static long sys_insert(long key)
{
	struct item *item = kmalloc(sizeof(*item), GFP_KERNEL | __GFP_NOFAIL);
	int error;

	item->key = key;
	error = rhashtable_lookup_insert_fast(&table, &item->node, params);
	if (error)
		kfree(item);
	return error;
}

static long sys_remove(u32 key)
{
	struct item *item;
	int error = -ENOENT;

	rcu_read_lock();
	item = rhashtable_lookup(&table, &key, params);
	if (item)
		error = rhashtable_remove_fast(&table, &item->node, params);
	rcu_read_unlock();
	if (!error)
		kfree_rcu(item, rcu);
	return error;
}

static long sys_find_permanent(void)
{
	u32 key = PERMANENT_KEY;

	snarl_assert(rhashtable_lookup_fast(&table, &key, params));
	return 0;
}

/* The table has four buckets and grows at the fourth entry, so one more insertion sets it off. */
static void setup(void)
{
	snarl_assert(rhashtable_init(&table, &params) == 0);
	sys_insert(PERMANENT_KEY);
	sys_insert(0);
	sys_insert(1);
}

SNARL_INIT(setup);
SNARL_SYSCALL(sys_insert, "insert(key: int[0:5])");
SNARL_SYSCALL(sys_remove, "remove(key: int[0:5])");
SNARL_SYSCALL(sys_find_permanent, "find_permanent()");
