#ifndef _SNARL_LINUX_HASHTABLE_H
#define _SNARL_LINUX_HASHTABLE_H

#include <linux/math.h>
#include <linux/rculist.h>

#define GOLDEN_RATIO_32 0x61C88647U
#define GOLDEN_RATIO_64 0x61C8864680B583EBULL

SNARL_INLINE u32 hash_32(u32 key, unsigned bits) { return (u64)(key * GOLDEN_RATIO_32) >> (32 - bits); }
SNARL_INLINE u32 hash_64(u64 key, unsigned bits) { return key * GOLDEN_RATIO_64 >> 32 >> (32 - bits); }
#define hash_long hash_32
#define hash_ptr(pointer, bits) hash_32((uintptr_t)(pointer), bits)
#define hash_min(key, bits) (sizeof(key) <= 4 ? hash_32(key, bits) : hash_64(key, bits))

#define DECLARE_HASHTABLE(name, bits) struct hlist_head name[1 << (bits)]
#define DEFINE_HASHTABLE(name, bits) DECLARE_HASHTABLE(name, bits) = { HLIST_HEAD_INIT }
#define HASH_SIZE(table) ARRAY_SIZE(table)
#define HASH_BITS(table) ilog2(HASH_SIZE(table))
#define __snarl_bucket(table, key) (&(table)[hash_min(key, HASH_BITS(table))])

#define hash_init(table) ((void)__builtin_memset(table, 0, sizeof(table)))
#define hash_add(table, node, key) hlist_add_head(node, __snarl_bucket(table, key))
#define hash_add_rcu(table, node, key) hlist_add_head_rcu(node, __snarl_bucket(table, key))
#define hash_del(node) hlist_del_init(node)
#define hash_del_rcu(node) hlist_del_init_rcu(node)
#define hash_hashed(node) (!hlist_unhashed(node))
#define hash_empty(table) \
	({ \
		size_t __i = 0; \
		while (__i < HASH_SIZE(table) && hlist_empty(&(table)[__i])) \
			__i++; \
		__i == HASH_SIZE(table); \
	})

/* A `break` leaves `at` set, which ends the outer loop too. */
#define __snarl_each_bucket(table, i, at) for ((i) = 0, at = NULL; !at && (i) < HASH_SIZE(table); (i)++)
#define hash_for_each(table, i, at, member) __snarl_each_bucket(table, i, at) hlist_for_each_entry(at, &(table)[i], member)
#define hash_for_each_rcu(table, i, at, member) \
	__snarl_each_bucket(table, i, at) hlist_for_each_entry_rcu(at, &(table)[i], member)
#define hash_for_each_safe(table, i, n, at, member) \
	__snarl_each_bucket(table, i, at) hlist_for_each_entry_safe(at, n, &(table)[i], member)
#define hash_for_each_possible(table, at, member, key) hlist_for_each_entry(at, __snarl_bucket(table, key), member)
#define hash_for_each_possible_rcu(table, at, member, key, ...) hlist_for_each_entry_rcu(at, __snarl_bucket(table, key), member)
#define hash_for_each_possible_safe(table, at, n, member, key) hlist_for_each_entry_safe(at, n, __snarl_bucket(table, key), member)

#endif
