/* Messages that pass from a lock-free inbox to a locked queue. */
/* options: failAllocations=true */
#include <linux/list.h>
#include <linux/llist.h>
#include <linux/slab.h>
#include <linux/spinlock.h>
#include "../twin.h"

TWIN(no_null_check, "memory", "in sys_post");
TWIN(frees_twice_on_error, "memory", "double-free in sys_post");
TWIN(one_byte_short, "memory", "out-of-bounds .*in sys_post");
TWIN(allocates_in_lock, "lock-misuse", "invalid context in sys_collect");
TWIN(adds_unlocked, "data-race", "data-race in sys_(collect|take|purge) / sys_(collect|take|purge)");
TWIN(tests_before_lock, "memory|assertion|data-race", "sys_take");
TWIN(unsafe_walk, "memory", "use-after-free .*in sys_purge");

struct message {
	struct llist_node node;
	struct list_head link;
	char *text;
};
static struct kmem_cache *messages;
static LLIST_HEAD(inbox);
static LIST_HEAD(queue);
static DEFINE_SPINLOCK(queue_lock);

static void setup(void) { messages = KMEM_CACHE(message, SLAB_PANIC); }

static void discard(struct message *message)
{
	BUG_ON(strcmp(message->text, "hello"));
	kfree(message->text);
	kmem_cache_free(messages, message);
}

static long sys_post(void)
{
	struct message *message = kmem_cache_zalloc(messages, GFP_KERNEL);

	if (!message && !no_null_check)
		return -ENOMEM;
	message->text = kmalloc(sizeof("hello") - one_byte_short, GFP_KERNEL);
	if (!message->text) {
		kmem_cache_free(messages, message);
		if (frees_twice_on_error)
			kmem_cache_free(messages, message);
		return -ENOMEM;
	}
	strscpy(message->text, "hello", sizeof("hello"));
	return llist_add(&message->node, &inbox);
}

static long sys_collect(void)
{
	struct message *message, *next;
	LIST_HEAD(batch);

	llist_for_each_entry_safe(message, next, llist_reverse_order(llist_del_all(&inbox)), node)
		list_add_tail(&message->link, &batch);
	if (adds_unlocked)
		return list_splice_tail(&batch, &queue), 0;
	guard(spinlock)(&queue_lock);
	kfree(kmalloc(8, allocates_in_lock ? GFP_KERNEL : GFP_NOWAIT));
	list_splice_tail(&batch, &queue);
	return 0;
}

static long sys_take(void)
{
	struct message *message;

	if (list_empty(&queue))
		return -EAGAIN;
	scoped_guard(spinlock, &queue_lock) {
		if (!tests_before_lock && list_empty(&queue))
			return -EAGAIN;
		message = list_first_entry(&queue, struct message, link);
		list_del(&message->link);
	}
	BUG_ON(&message->link == &queue);
	discard(message);
	return 0;
}

static long sys_purge(void)
{
	struct message *message, *next;
	LIST_HEAD(doomed);

	scoped_guard(spinlock, &queue_lock)
		list_splice_init(&queue, &doomed);
	if (unsafe_walk)
		list_for_each_entry(message, &doomed, link)
			discard(message);
	else
		list_for_each_entry_safe(message, next, &doomed, link)
			discard(message);
	return 0;
}

SNARL_INIT(setup);
SNARL_SYSCALL(sys_post, "post()");
SNARL_SYSCALL(sys_collect, "collect()");
SNARL_SYSCALL(sys_take, "take()");
SNARL_SYSCALL(sys_purge, "purge()");
