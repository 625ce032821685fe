/*
 * Linux's lock-less list, lib/llist.c. Any number of tasks add; one at a time may take single nodes.
 * Every item must come out once, with the payload that it went in with.
 */
#include <linux/llist.h>
#include <linux/slab.h>
#include <snarl.h>

struct item {
	struct llist_node node;
	int payload;
};

static LLIST_HEAD(list);
static atomic_t outstanding;

static struct item *new_item(int payload)
{
	struct item *item = kmalloc(sizeof(*item), GFP_KERNEL | __GFP_NOFAIL);

	item->payload = payload;
	atomic_inc(&outstanding);
	return item;
}

static void consume(struct llist_node *node)
{
	struct item *item = llist_entry(node, struct item, node);

	snarl_assert(item->payload != 0);
	atomic_dec(&outstanding);
	kfree(item);
}

static long sys_add(long payload)
{
	return llist_add(&new_item(payload)->node, &list);
}

static long sys_add_pair(long payload)
{
	struct item *first = new_item(payload), *last = new_item(payload);

	first->node.next = &last->node;
	return llist_add_batch(&first->node, &last->node, &list);
}

static long sys_take_first(void)
{
	struct llist_node *node = llist_del_first(&list);

	if (node)
		consume(node);
	return node != NULL;
}

static long sys_take_all(void)
{
	struct llist_node *node, *next;

	llist_for_each_safe(node, next, llist_reverse_order(llist_del_all(&list)))
		consume(node);
	return 0;
}

static void check(void)
{
	sys_take_all();
	snarl_assert(atomic_read(&outstanding) == 0);
}

SNARL_SYSCALL(sys_add, "add(payload: int[1:9])");
SNARL_SYSCALL(sys_add_pair, "add_pair(payload: int[1:9])");
SNARL_SYSCALL(sys_take_first, "take_first() [serial: consumer]");
SNARL_SYSCALL(sys_take_all, "take_all() [serial: consumer]");
SNARL_CHECK(check);
