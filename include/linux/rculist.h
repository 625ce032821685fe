#ifndef _SNARL_LINUX_RCULIST_H
#define _SNARL_LINUX_RCULIST_H

#include <linux/list.h>
#include <linux/rcupdate.h>

#define INIT_LIST_HEAD_RCU INIT_LIST_HEAD
#define list_next_rcu(entry) ((entry)->next)
#define hlist_first_rcu(head) ((head)->first)
#define hlist_next_rcu(node) ((node)->next)

SNARL_INLINE void __list_add_rcu(struct list_head *entry, struct list_head *before, struct list_head *after)
{
	WRITE_ONCE(entry->next, after);
	entry->prev = before;
	rcu_assign_pointer(before->next, entry);
	after->prev = entry;
}

SNARL_INLINE void list_add_rcu(struct list_head *entry, struct list_head *head) { __list_add_rcu(entry, head, head->next); }
SNARL_INLINE void list_add_tail_rcu(struct list_head *entry, struct list_head *head) { __list_add_rcu(entry, head->prev, head); }

/*
 * Readers may still follow `next`, so it is left alone. Unlinking an entry also publishes its
 * successor to them, which may have been added an instant ago: hence the barriers here.
 */
SNARL_INLINE void list_del_rcu(struct list_head *entry)
{
	__atomic_thread_fence(__ATOMIC_RELEASE);
	__list_del_entry(entry);
	entry->prev = LIST_POISON2;
}

SNARL_INLINE void hlist_del_rcu(struct hlist_node *node)
{
	__atomic_thread_fence(__ATOMIC_RELEASE);
	__hlist_del(node);
	WRITE_ONCE(node->pprev, LIST_POISON2);
}

SNARL_INLINE void hlist_del_init_rcu(struct hlist_node *node)
{
	if (!hlist_unhashed(node)) {
		__atomic_thread_fence(__ATOMIC_RELEASE);
		__hlist_del(node);
		WRITE_ONCE(node->pprev, NULL);
	}
}

SNARL_INLINE void list_replace_rcu(struct list_head *old, struct list_head *entry)
{
	__list_add_rcu(entry, old->prev, old->next);
	old->prev = LIST_POISON2;
}

SNARL_INLINE void hlist_add_head_rcu(struct hlist_node *node, struct hlist_head *head) { __snarl_hlist_insert(node, &head->first, head->first, true); }
SNARL_INLINE void hlist_add_before_rcu(struct hlist_node *node, struct hlist_node *after) { __snarl_hlist_insert(node, after->pprev, after, true); }
SNARL_INLINE void hlist_add_behind_rcu(struct hlist_node *node, struct hlist_node *before) { __snarl_hlist_insert(node, &before->next, before->next, true); }

SNARL_INLINE void hlist_add_tail_rcu(struct hlist_node *node, struct hlist_head *head)
{
	struct hlist_node **link = &head->first;

	while (*link)
		link = &(*link)->next;
	__snarl_hlist_insert(node, link, NULL, true);
}

SNARL_INLINE void hlist_replace_rcu(struct hlist_node *old, struct hlist_node *node)
{
	__snarl_hlist_insert(node, old->pprev, old->next, true);
	WRITE_ONCE(old->pprev, LIST_POISON2);
}

#define list_entry_rcu(link, type, member) container_of(READ_ONCE(link), type, member)
#define list_first_or_null_rcu(head, type, member) list_first_entry_or_null(head, type, member)
#define list_next_or_null_rcu(head, entry, type, member) \
	({ \
		struct list_head *__after = READ_ONCE((entry)->next); \
		__after != (head) ? list_entry(__after, type, member) : NULL; \
	})

#define __snarl_walk_rcu(at, start, head, member) \
	for (at = list_entry_rcu(start, __typeof__(*at), member); &at->member != (head); \
	     at = list_entry_rcu(at->member.next, __typeof__(*at), member))
#define list_for_each_entry_rcu(at, head, member, ...) __snarl_walk_rcu(at, (head)->next, head, member)
#define list_for_each_entry_continue_rcu(at, head, member) __snarl_walk_rcu(at, at->member.next, head, member)
#define list_for_each_entry_srcu list_for_each_entry_rcu
#define list_for_each_entry_lockless list_for_each_entry_rcu

#define hlist_for_each_entry_rcu(at, head, member, ...) \
	for (at = __snarl_hlist_entry(READ_ONCE((head)->first), at, member); at; \
	     at = __snarl_hlist_entry(READ_ONCE((at)->member.next), at, member))
#define hlist_for_each_entry_rcu_bh hlist_for_each_entry_rcu
#define hlist_for_each_entry_srcu hlist_for_each_entry_rcu

#endif
