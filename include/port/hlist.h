/* The hash-chain half of <linux/list.h>. */
#ifndef _SNARL_PORT_HLIST_H
#define _SNARL_PORT_HLIST_H

struct hlist_node { struct hlist_node *next, **pprev; };
struct hlist_head { struct hlist_node *first; };

#define HLIST_HEAD_INIT { NULL }
#define HLIST_HEAD(name) struct hlist_head name = HLIST_HEAD_INIT
#define INIT_HLIST_HEAD(head) ((head)->first = NULL)

SNARL_INLINE void INIT_HLIST_NODE(struct hlist_node *node) { node->next = NULL; node->pprev = NULL; }
SNARL_INLINE int hlist_empty(const struct hlist_head *head) { return !READ_ONCE(head->first); }
SNARL_INLINE int hlist_unhashed(const struct hlist_node *node) { return !node->pprev; }
SNARL_INLINE int hlist_unhashed_lockless(const struct hlist_node *node) { return !READ_ONCE(node->pprev); }

/* Puts `node` where `link` points. `publish` makes that a release, for RCU readers. */
SNARL_INLINE void __snarl_hlist_insert(struct hlist_node *node, struct hlist_node **link, struct hlist_node *after, bool publish)
{
	WRITE_ONCE(node->next, after);
	WRITE_ONCE(node->pprev, link);
	if (after)
		WRITE_ONCE(after->pprev, &node->next);
	if (publish)
		smp_store_release(link, node);
	else
		WRITE_ONCE(*link, node);
}

SNARL_INLINE void hlist_add_head(struct hlist_node *node, struct hlist_head *head) { __snarl_hlist_insert(node, &head->first, head->first, false); }
SNARL_INLINE void hlist_add_before(struct hlist_node *node, struct hlist_node *after) { __snarl_hlist_insert(node, after->pprev, after, false); }
SNARL_INLINE void hlist_add_behind(struct hlist_node *node, struct hlist_node *before) { __snarl_hlist_insert(node, &before->next, before->next, false); }

SNARL_INLINE void __hlist_del(struct hlist_node *node)
{
	struct hlist_node *after = node->next, **link = node->pprev;

	if (link == LIST_POISON2)
		snarl_fail("hlist_del corruption: the node was already deleted");
	WRITE_ONCE(*link, after);
	if (after)
		WRITE_ONCE(after->pprev, link);
}

SNARL_INLINE void hlist_del(struct hlist_node *node)
{
	__hlist_del(node);
	node->next = LIST_POISON1;
	node->pprev = LIST_POISON2;
}

SNARL_INLINE void hlist_del_init(struct hlist_node *node)
{
	if (!hlist_unhashed(node)) {
		__hlist_del(node);
		INIT_HLIST_NODE(node);
	}
}

SNARL_INLINE void hlist_move_list(struct hlist_head *from, struct hlist_head *to)
{
	if ((to->first = from->first))
		to->first->pprev = &to->first;
	from->first = NULL;
}

#define hlist_entry(node, type, member) container_of(node, type, member)
#define hlist_entry_safe(node, type, member) ({ __auto_type __node = (node); __node ? hlist_entry(__node, type, member) : NULL; })
#define __snarl_hlist_entry(node, at, member) hlist_entry_safe(node, __typeof__(*(at)), member)

#define hlist_for_each(at, head) for (at = (head)->first; at; at = at->next)
#define hlist_for_each_safe(at, n, head) for (at = (head)->first; at && (n = at->next, 1); at = n)
#define hlist_for_each_entry_from(at, member) for (; at; at = __snarl_hlist_entry((at)->member.next, at, member))
#define hlist_for_each_entry(at, head, member) \
	for (at = __snarl_hlist_entry((head)->first, at, member); at; at = __snarl_hlist_entry((at)->member.next, at, member))
#define hlist_for_each_entry_safe(at, n, head, member) \
	for (at = __snarl_hlist_entry((head)->first, at, member); at && (n = (at)->member.next, 1); \
	     at = __snarl_hlist_entry(n, at, member))

#endif
