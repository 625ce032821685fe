/* All memory arrives zeroed, whatever the flags say. */
#ifndef _SNARL_LINUX_SLAB_H
#define _SNARL_LINUX_SLAB_H

#include <linux/bug.h>
#include <linux/cleanup.h>
#include <linux/container_of.h>
#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/math.h>
#include <linux/string.h>

SNARL_INLINE void *kmalloc(size_t size, gfp_t flags) { return __snarl_kmalloc(size, 0, flags); }
SNARL_INLINE size_t ksize(const void *block) { return ZERO_OR_NULL_PTR(block) ? 0 : snarl_alloc_size(block); }

#define kzalloc kmalloc
#define kvmalloc kmalloc
#define kvzalloc kmalloc
#define kmalloc_array(count, size, flags) kmalloc(size_mul(count, size), flags)
#define kcalloc kmalloc_array
#define kvcalloc kmalloc_array
#define kvmalloc_array kmalloc_array
#define kmalloc_node(size, flags, node) kmalloc(size, flags)
#define kzalloc_node kmalloc_node
#define vmalloc(size) kmalloc(size, GFP_KERNEL)
#define vzalloc vmalloc
#define kvfree kfree
#define vfree kfree
#define kfree_const kfree
#define kfree_sensitive kfree
DEFINE_FREE(kfree, void *, if (!IS_ERR(_T)) kfree(_T))

SNARL_INLINE void *krealloc(const void *old, size_t size, gfp_t flags)
{
	void *block = kmalloc(size, flags);

	if (block) {
		size_t kept = ksize(old) < size ? ksize(old) : size;

		if (kept)
			memcpy(block, old, kept);
		kfree(old);
	}
	return block;
}
#define krealloc_array(old, count, size, flags) krealloc(old, size_mul(count, size), flags)

#define SLAB_HWCACHE_ALIGN 0x2000U
#define SLAB_RECLAIM_ACCOUNT 0x20000U
#define SLAB_PANIC 0x40000U
#define SLAB_TYPESAFE_BY_RCU 0x80000U
#define SLAB_ACCOUNT 0x4000000U

struct kmem_cache {
	unsigned size, align;
	slab_flags_t flags;
	void (*constructor)(void *object);
	/* In a type-safe cache, the object freed last: it is handed out again with no grace period. */
	void *spare;
};

SNARL_INLINE struct kmem_cache *kmem_cache_create(const char *name, unsigned size, unsigned align, slab_flags_t flags,
						  void (*constructor)(void *object))
{
	struct kmem_cache *cache = kmalloc(sizeof(*cache), GFP_KERNEL | (flags & SLAB_PANIC ? __GFP_NOFAIL : 0));

	if (cache)
		*cache = (struct kmem_cache){ size, align, flags, constructor };
	return cache;
}
#define KMEM_CACHE(tag, flags) kmem_cache_create(#tag, sizeof(struct tag), __alignof__(struct tag), flags, NULL)
#define kmem_cache_destroy(cache) kfree(cache)

SNARL_INLINE void *kmem_cache_alloc(struct kmem_cache *cache, gfp_t flags)
{
	void *object = NULL;

	might_alloc(flags);
	if (cache->flags & SLAB_TYPESAFE_BY_RCU)
		object = __atomic_exchange_n(&cache->spare, NULL, __ATOMIC_ACQUIRE);
	if (object)
		return flags & __GFP_ZERO ? memset(object, 0, cache->size) : object;
	object = __snarl_kmalloc(cache->size, cache->align, flags);
	if (object && cache->constructor)
		cache->constructor(object);
	return object;
}
#define kmem_cache_zalloc(cache, flags) kmem_cache_alloc(cache, (flags) | __GFP_ZERO)

SNARL_INLINE void kmem_cache_free(struct kmem_cache *cache, void *object)
{
	if (!(cache->flags & SLAB_TYPESAFE_BY_RCU))
		kfree(object);
	else if ((object = __atomic_exchange_n(&cache->spare, object, __ATOMIC_ACQ_REL)))
		snarl_defer(object, kfree, object, 0, 0, SNARL_DEFER_AFTER_GRACE);
}

#endif
