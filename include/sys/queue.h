/* BSD's lists and queues. Every access is plain. */
#ifndef _SNARL_SYS_QUEUE_H
#define _SNARL_SYS_QUEUE_H

#define __SNARL_FOREACH(KIND, at, head, field) for ((at) = KIND##_FIRST(head); (at); (at) = KIND##_NEXT(at, field))
#define __SNARL_FOREACH_SAFE(KIND, at, head, field, next) \
	for ((at) = KIND##_FIRST(head); (at) && ((next) = KIND##_NEXT(at, field), 1); (at) = (next))
/* Leaves `__link` at the pointer to `item`. */
#define __SNARL_FIND_LINK(KIND, head, item, type, field) \
	struct type **__link = &KIND##_FIRST(head); \
	while (*__link != (item)) \
		__link = &KIND##_NEXT(*__link, field)

#define SLIST_HEAD(name, type) struct name { struct type *slh_first; }
#define SLIST_HEAD_INITIALIZER(head) { 0 }
#define SLIST_ENTRY(type) struct { struct type *sle_next; }
#define SLIST_FIRST(head) ((head)->slh_first)
#define SLIST_NEXT(item, field) ((item)->field.sle_next)
#define SLIST_EMPTY(head) (!SLIST_FIRST(head))
#define SLIST_INIT(head) ((void)(SLIST_FIRST(head) = 0))
#define SLIST_FOREACH(...) __SNARL_FOREACH(SLIST, __VA_ARGS__)
#define SLIST_FOREACH_SAFE(...) __SNARL_FOREACH_SAFE(SLIST, __VA_ARGS__)
#define SLIST_INSERT_HEAD(head, item, field) ((void)(SLIST_NEXT(item, field) = SLIST_FIRST(head), SLIST_FIRST(head) = (item)))
#define SLIST_INSERT_AFTER(before, item, field) \
	((void)(SLIST_NEXT(item, field) = SLIST_NEXT(before, field), SLIST_NEXT(before, field) = (item)))
#define SLIST_REMOVE_HEAD(head, field) ((void)(SLIST_FIRST(head) = SLIST_NEXT(SLIST_FIRST(head), field)))
#define SLIST_REMOVE(head, item, type, field) \
	do { \
		__SNARL_FIND_LINK(SLIST, head, item, type, field); \
		*__link = SLIST_NEXT(*__link, field); \
	} while (0)

#define STAILQ_HEAD(name, type) struct name { struct type *stqh_first, **stqh_last; }
#define STAILQ_HEAD_INITIALIZER(head) { 0, &(head).stqh_first }
#define STAILQ_ENTRY(type) struct { struct type *stqe_next; }
#define STAILQ_FIRST(head) ((head)->stqh_first)
#define STAILQ_NEXT(item, field) ((item)->field.stqe_next)
#define STAILQ_EMPTY(head) (!STAILQ_FIRST(head))
#define STAILQ_INIT(head) ((void)(STAILQ_FIRST(head) = 0, (head)->stqh_last = &STAILQ_FIRST(head)))
#define STAILQ_FOREACH(...) __SNARL_FOREACH(STAILQ, __VA_ARGS__)
#define STAILQ_FOREACH_SAFE(...) __SNARL_FOREACH_SAFE(STAILQ, __VA_ARGS__)
#define __SNARL_STAILQ_INSERT(head, link, item, field) \
	do { \
		__auto_type __link = (link); \
		if (!(STAILQ_NEXT(item, field) = *__link)) \
			(head)->stqh_last = &STAILQ_NEXT(item, field); \
		*__link = (item); \
	} while (0)
#define STAILQ_INSERT_HEAD(head, item, field) __SNARL_STAILQ_INSERT(head, &STAILQ_FIRST(head), item, field)
#define STAILQ_INSERT_TAIL(head, item, field) __SNARL_STAILQ_INSERT(head, (head)->stqh_last, item, field)
#define STAILQ_INSERT_AFTER(head, before, item, field) __SNARL_STAILQ_INSERT(head, &STAILQ_NEXT(before, field), item, field)
#define __SNARL_STAILQ_UNLINK(head, link, field) ((*(link) = STAILQ_NEXT(*(link), field)) ? (void)0 : (void)((head)->stqh_last = (link)))
#define STAILQ_REMOVE_HEAD(head, field) __SNARL_STAILQ_UNLINK(head, &STAILQ_FIRST(head), field)
#define STAILQ_REMOVE(head, item, type, field) \
	do { \
		__SNARL_FIND_LINK(STAILQ, head, item, type, field); \
		__SNARL_STAILQ_UNLINK(head, __link, field); \
	} while (0)
#define STAILQ_CONCAT(head, other) \
	do { \
		if (!STAILQ_EMPTY(other)) { \
			*(head)->stqh_last = STAILQ_FIRST(other); \
			(head)->stqh_last = (other)->stqh_last; \
			STAILQ_INIT(other); \
		} \
	} while (0)

#define LIST_HEAD(name, type) struct name { struct type *lh_first; }
#define LIST_HEAD_INITIALIZER(head) { 0 }
#define LIST_ENTRY(type) struct { struct type *le_next, **le_prev; }
#define LIST_FIRST(head) ((head)->lh_first)
#define LIST_NEXT(item, field) ((item)->field.le_next)
#define LIST_EMPTY(head) (!LIST_FIRST(head))
#define LIST_INIT(head) ((void)(LIST_FIRST(head) = 0))
#define LIST_FOREACH(...) __SNARL_FOREACH(LIST, __VA_ARGS__)
#define LIST_FOREACH_SAFE(...) __SNARL_FOREACH_SAFE(LIST, __VA_ARGS__)
#define __SNARL_LIST_INSERT(link, item, field) \
	do { \
		__auto_type __link = (link); \
		if ((LIST_NEXT(item, field) = *__link)) \
			(*__link)->field.le_prev = &LIST_NEXT(item, field); \
		(item)->field.le_prev = __link; \
		*__link = (item); \
	} while (0)
#define LIST_INSERT_HEAD(head, item, field) __SNARL_LIST_INSERT(&LIST_FIRST(head), item, field)
#define LIST_INSERT_AFTER(before, item, field) __SNARL_LIST_INSERT(&LIST_NEXT(before, field), item, field)
#define LIST_INSERT_BEFORE(after, item, field) __SNARL_LIST_INSERT((after)->field.le_prev, item, field)
#define LIST_REMOVE(item, field) \
	do { \
		__auto_type __item = (item); \
		if (LIST_NEXT(__item, field)) \
			LIST_NEXT(__item, field)->field.le_prev = __item->field.le_prev; \
		*__item->field.le_prev = LIST_NEXT(__item, field); \
	} while (0)

#define TAILQ_HEAD(name, type) struct name { struct type *tqh_first, **tqh_last; }
#define TAILQ_HEAD_INITIALIZER(head) { 0, &(head).tqh_first }
#define TAILQ_ENTRY(type) struct { struct type *tqe_next, **tqe_prev; }
#define TAILQ_FIRST(head) ((head)->tqh_first)
#define TAILQ_NEXT(item, field) ((item)->field.tqe_next)
/* An entry is laid out as a head is, so a link can be read as one. */
#define TAILQ_LAST(head, name) (*((struct name *)(head)->tqh_last)->tqh_last)
#define TAILQ_PREV(item, name, field) (*((struct name *)(item)->field.tqe_prev)->tqh_last)
#define TAILQ_EMPTY(head) (!TAILQ_FIRST(head))
#define TAILQ_INIT(head) ((void)(TAILQ_FIRST(head) = 0, (head)->tqh_last = &TAILQ_FIRST(head)))
#define TAILQ_FOREACH(...) __SNARL_FOREACH(TAILQ, __VA_ARGS__)
#define TAILQ_FOREACH_SAFE(...) __SNARL_FOREACH_SAFE(TAILQ, __VA_ARGS__)
#define TAILQ_FOREACH_REVERSE(at, head, name, field) for ((at) = TAILQ_LAST(head, name); (at); (at) = TAILQ_PREV(at, name, field))
/* `last` is where the queue's end is noted, and is used only if the item becomes that end. */
#define __SNARL_TAILQ_INSERT(last, link, item, field) \
	do { \
		__auto_type __link = (link); \
		TAILQ_NEXT(item, field) = *__link; \
		*(*__link ? &(*__link)->field.tqe_prev : (last)) = &TAILQ_NEXT(item, field); \
		(item)->field.tqe_prev = __link; \
		*__link = (item); \
	} while (0)
#define TAILQ_INSERT_HEAD(head, item, field) __SNARL_TAILQ_INSERT(&(head)->tqh_last, &TAILQ_FIRST(head), item, field)
#define TAILQ_INSERT_TAIL(head, item, field) __SNARL_TAILQ_INSERT(&(head)->tqh_last, (head)->tqh_last, item, field)
#define TAILQ_INSERT_AFTER(head, before, item, field) \
	__SNARL_TAILQ_INSERT(&(head)->tqh_last, &TAILQ_NEXT(before, field), item, field)
#define TAILQ_INSERT_BEFORE(after, item, field) __SNARL_TAILQ_INSERT(0, (after)->field.tqe_prev, item, field)
#define TAILQ_REMOVE(head, item, field) \
	do { \
		__auto_type __item = (item); \
		__auto_type __next = TAILQ_NEXT(__item, field); \
		*(__next ? &__next->field.tqe_prev : &(head)->tqh_last) = __item->field.tqe_prev; \
		*__item->field.tqe_prev = __next; \
	} while (0)
#define TAILQ_CONCAT(head, other, field) \
	do { \
		if (!TAILQ_EMPTY(other)) { \
			*(head)->tqh_last = TAILQ_FIRST(other); \
			TAILQ_FIRST(other)->field.tqe_prev = (head)->tqh_last; \
			(head)->tqh_last = (other)->tqh_last; \
			TAILQ_INIT(other); \
		} \
	} while (0)

#endif
