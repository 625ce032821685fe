/* Lists. Each access is marked or plain as in Linux, so the same unlocked uses are races. */
#ifndef _SNARL_LINUX_LIST_H
#define _SNARL_LINUX_LIST_H

#include <linux/bug.h>
#include <linux/container_of.h>

/* Unmapped, so following a deleted entry faults. */
#define LIST_POISON1 ((void *)0x100)
#define LIST_POISON2 ((void *)0x122)

struct list_head { struct list_head *next, *prev; };

#define LIST_HEAD_INIT(name) { &(name), &(name) }
#define LIST_HEAD(name) struct list_head name = LIST_HEAD_INIT(name)

SNARL_INLINE void INIT_LIST_HEAD(struct list_head *head)
{
	WRITE_ONCE(head->next, head);
	WRITE_ONCE(head->prev, head);
}

SNARL_INLINE void __list_add(struct list_head *entry, struct list_head *before, struct list_head *after)
{
	if (entry == before || entry == after)
		snarl_fail("list_add double add");
	after->prev = entry;
	entry->next = after;
	entry->prev = before;
	WRITE_ONCE(before->next, entry);
}

SNARL_INLINE void __list_del(struct list_head *before, struct list_head *after)
{
	if (after == LIST_POISON1 || before == LIST_POISON2)
		snarl_fail("list_del corruption: the entry was already deleted");
	after->prev = before;
	WRITE_ONCE(before->next, after);
}

SNARL_INLINE void list_add(struct list_head *entry, struct list_head *head) { __list_add(entry, head, head->next); }
SNARL_INLINE void list_add_tail(struct list_head *entry, struct list_head *head) { __list_add(entry, head->prev, head); }
SNARL_INLINE void __list_del_entry(struct list_head *entry) { __list_del(entry->prev, entry->next); }
SNARL_INLINE void list_del_init(struct list_head *entry) { __list_del_entry(entry); INIT_LIST_HEAD(entry); }
SNARL_INLINE void list_move(struct list_head *entry, struct list_head *head) { __list_del_entry(entry); list_add(entry, head); }
SNARL_INLINE void list_move_tail(struct list_head *entry, struct list_head *head) { __list_del_entry(entry); list_add_tail(entry, head); }

SNARL_INLINE void list_del(struct list_head *entry)
{
	__list_del_entry(entry);
	entry->next = LIST_POISON1;
	entry->prev = LIST_POISON2;
}

SNARL_INLINE void list_del_init_careful(struct list_head *entry)
{
	__list_del_entry(entry);
	WRITE_ONCE(entry->prev, entry);
	smp_store_release(&entry->next, entry);
}

SNARL_INLINE void list_replace(struct list_head *old, struct list_head *entry)
{
	entry->next = old->next;
	entry->next->prev = entry;
	entry->prev = old->prev;
	entry->prev->next = entry;
}

SNARL_INLINE void list_replace_init(struct list_head *old, struct list_head *entry) { list_replace(old, entry); INIT_LIST_HEAD(old); }

SNARL_INLINE int list_empty(const struct list_head *head) { return READ_ONCE(head->next) == head; }
SNARL_INLINE int list_is_singular(const struct list_head *head) { return !list_empty(head) && head->next == head->prev; }
SNARL_INLINE int list_is_first(const struct list_head *entry, const struct list_head *head) { return entry->prev == head; }
SNARL_INLINE int list_is_last(const struct list_head *entry, const struct list_head *head) { return entry->next == head; }
SNARL_INLINE int list_is_head(const struct list_head *entry, const struct list_head *head) { return entry == head; }

SNARL_INLINE int list_empty_careful(const struct list_head *head)
{
	return data_race(smp_load_acquire(&head->next) == head && READ_ONCE(head->prev) == head);
}

SNARL_INLINE void list_rotate_left(struct list_head *head)
{
	if (!list_empty(head))
		list_move_tail(head->next, head);
}

SNARL_INLINE void __snarl_link_run(struct list_head *first, struct list_head *last, struct list_head *before,
				   struct list_head *after)
{
	first->prev = before;
	WRITE_ONCE(before->next, first);
	last->next = after;
	after->prev = last;
}

SNARL_INLINE void list_splice(const struct list_head *list, struct list_head *head)
{
	if (!list_empty(list))
		__snarl_link_run(list->next, list->prev, head, head->next);
}

SNARL_INLINE void list_splice_tail(const struct list_head *list, struct list_head *head)
{
	if (!list_empty(list))
		__snarl_link_run(list->next, list->prev, head->prev, head);
}

SNARL_INLINE void list_splice_init(struct list_head *list, struct list_head *head)
{
	if (!list_empty(list)) {
		__snarl_link_run(list->next, list->prev, head, head->next);
		INIT_LIST_HEAD(list);
	}
}

SNARL_INLINE void list_splice_tail_init(struct list_head *list, struct list_head *head)
{
	if (!list_empty(list)) {
		__snarl_link_run(list->next, list->prev, head->prev, head);
		INIT_LIST_HEAD(list);
	}
}

/* Moves the entries up to and including `last` from `head` to `list`. */
SNARL_INLINE void list_cut_position(struct list_head *list, struct list_head *head, struct list_head *last)
{
	struct list_head *first = head->next;

	if (last == head) {
		INIT_LIST_HEAD(list);
		return;
	}
	__list_del(head, last->next);
	__snarl_link_run(first, last, list, list);
}

#define list_entry(link, type, member) container_of(link, type, member)
#define list_first_entry(head, type, member) list_entry((head)->next, type, member)
#define list_last_entry(head, type, member) list_entry((head)->prev, type, member)
#define list_next_entry(at, member) list_entry((at)->member.next, __typeof__(*(at)), member)
#define list_prev_entry(at, member) list_entry((at)->member.prev, __typeof__(*(at)), member)
#define list_entry_is_head(at, head, member) (&(at)->member == (head))
#define list_first_entry_or_null(head, type, member) \
	({ \
		const struct list_head *__head = (head), *__first = READ_ONCE(__head->next); \
		__first != __head ? list_entry(__first, type, member) : NULL; \
	})

#define list_for_each(at, head) for (at = (head)->next; at != (head); at = at->next)
#define list_for_each_prev(at, head) for (at = (head)->prev; at != (head); at = at->prev)
#define list_for_each_safe(at, n, head) for (at = (head)->next; n = at->next, at != (head); at = n)
#define list_for_each_prev_safe(at, n, head) for (at = (head)->prev; n = at->prev, at != (head); at = n)

#define __snarl_walk(at, start, head, member, way) \
	for (at = list_entry(start, __typeof__(*at), member); &at->member != (head); \
	     at = list_entry(at->member.way, __typeof__(*at), member))
#define __snarl_walk_safe(at, n, start, head, member, way) \
	for (at = list_entry(start, __typeof__(*at), member); \
	     &at->member != (head) && (n = list_entry(at->member.way, __typeof__(*at), member), 1); at = n)

#define list_for_each_entry(at, head, member) __snarl_walk(at, (head)->next, head, member, next)
#define list_for_each_entry_reverse(at, head, member) __snarl_walk(at, (head)->prev, head, member, prev)
#define list_for_each_entry_from(at, head, member) __snarl_walk(at, &at->member, head, member, next)
#define list_for_each_entry_continue(at, head, member) __snarl_walk(at, at->member.next, head, member, next)
#define list_for_each_entry_continue_reverse(at, head, member) __snarl_walk(at, at->member.prev, head, member, prev)
#define list_for_each_entry_safe(at, n, head, member) __snarl_walk_safe(at, n, (head)->next, head, member, next)
#define list_for_each_entry_safe_reverse(at, n, head, member) __snarl_walk_safe(at, n, (head)->prev, head, member, prev)
#define list_for_each_entry_safe_from(at, n, head, member) __snarl_walk_safe(at, n, &at->member, head, member, next)
#define list_for_each_entry_safe_continue(at, n, head, member) __snarl_walk_safe(at, n, at->member.next, head, member, next)

SNARL_INLINE size_t list_count_nodes(struct list_head *head)
{
	struct list_head *at;
	size_t count = 0;

	list_for_each(at, head)
		count++;
	return count;
}

#include <port/hlist.h>

#endif
