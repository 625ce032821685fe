#ifndef _SNARL_LINUX_LLIST_H
#define _SNARL_LINUX_LLIST_H

#include <linux/atomic.h>
#include <linux/container_of.h>

struct llist_node { struct llist_node *next; };
struct llist_head { struct llist_node *first; };

#define LLIST_HEAD_INIT(name) { NULL }
#define LLIST_HEAD(name) struct llist_head name = LLIST_HEAD_INIT(name)

SNARL_INLINE void init_llist_head(struct llist_head *head) { head->first = NULL; }
SNARL_INLINE bool llist_empty(const struct llist_head *head) { return !READ_ONCE(head->first); }
SNARL_INLINE struct llist_node *llist_next(struct llist_node *node) { return node->next; }
SNARL_INLINE struct llist_node *llist_del_all(struct llist_head *head) { return xchg(&head->first, NULL); }

/* Returns whether the list was empty. */
SNARL_INLINE bool llist_add_batch(struct llist_node *first, struct llist_node *last, struct llist_head *head)
{
	struct llist_node *old = READ_ONCE(head->first);

	do
		last->next = old;
	while (!try_cmpxchg(&head->first, &old, first));
	return !old;
}

SNARL_INLINE bool llist_add(struct llist_node *node, struct llist_head *head) { return llist_add_batch(node, node, head); }

/* For one consumer at a time. */
SNARL_INLINE struct llist_node *llist_del_first(struct llist_head *head)
{
	struct llist_node *first;

	do
		first = smp_load_acquire(&head->first);
	while (first && cmpxchg(&head->first, first, READ_ONCE(first->next)) != first);
	return first;
}

SNARL_INLINE struct llist_node *llist_reverse_order(struct llist_node *rest)
{
	struct llist_node *reversed = NULL;

	while (rest) {
		struct llist_node *node = rest;

		rest = node->next;
		node->next = reversed;
		reversed = node;
	}
	return reversed;
}

#define llist_entry(node, type, member) container_of(node, type, member)
#define __snarl_llist_entry(node, at, member) llist_entry(node, __typeof__(*(at)), member)
#define __snarl_llist_more(at, member) ((uintptr_t)(at) + offsetof(__typeof__(*(at)), member) != 0)

#define llist_for_each(at, first) for (at = (first); at; at = (at)->next)
#define llist_for_each_safe(at, n, first) for (at = (first); at && (n = (at)->next, 1); at = n)
#define llist_for_each_entry(at, first, member) \
	for (at = __snarl_llist_entry(first, at, member); __snarl_llist_more(at, member); \
	     at = __snarl_llist_entry((at)->member.next, at, member))
#define llist_for_each_entry_safe(at, n, first, member) \
	for (at = __snarl_llist_entry(first, at, member); \
	     __snarl_llist_more(at, member) && (n = __snarl_llist_entry((at)->member.next, at, member), 1); at = n)

#endif
