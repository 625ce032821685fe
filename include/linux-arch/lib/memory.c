/* Linux's allocators, on the machine's heap. */
#include <linux/err.h>
#include <linux/slab.h>

struct kmem_cache {
	unsigned int size, align;
	slab_flags_t flags;
	void (*construct)(void *);
};

void radix_tree_init(void) __weak;
void maple_tree_init(void) __weak;

__attribute__((__constructor__(102))) static void create_caches(void)
{
	if (radix_tree_init)
		radix_tree_init();
	if (maple_tree_init)
		maple_tree_init();
}

static void *allocate(size_t size, size_t align, gfp_t flags)
{
	if (gfpflags_allow_blocking(flags))
		snarl_might_sleep();
	if (!size)
		return ZERO_SIZE_PTR;
	return snarl_alloc(size, align, flags & __GFP_NOFAIL ? 0 : SNARL_ALLOC_MAY_FAIL);
}

SNARL_LIB void *__kmalloc(size_t size, gfp_t flags)
{
	/* Linux aligns a power of two to its size. */
	size_t align = is_power_of_2(size) ? min_t(size_t, size, PAGE_SIZE) : 0;

	return size > KMALLOC_MAX_SIZE ? NULL : allocate(size, align, flags);
}

SNARL_LIB void kfree(const void *block)
{
	if (!ZERO_OR_NULL_PTR(block))
		snarl_free(block);
}

SNARL_LIB size_t ksize(const void *block) { return ZERO_OR_NULL_PTR(block) ? 0 : snarl_alloc_size(block); }
SNARL_LIB size_t __ksize(const void *block) { return ksize(block); }
SNARL_LIB size_t kmalloc_size_roundup(size_t size) { return size; }
SNARL_LIB void *__kmalloc_node(size_t size, gfp_t flags, int node) { return __kmalloc(size, flags); }
SNARL_LIB void *__kmalloc_node_track_caller(size_t size, gfp_t flags, int node, unsigned long ip) { return __kmalloc(size, flags); }
SNARL_LIB void *kmalloc_large(size_t size, gfp_t flags) { return __kmalloc(size, flags); }
SNARL_LIB void *kmalloc_large_node(size_t size, gfp_t flags, int node) { return __kmalloc(size, flags); }
SNARL_LIB void *kvmalloc_node(size_t size, gfp_t flags, int node) { return allocate(size, 0, flags); }
SNARL_LIB void *__vmalloc(unsigned long size, gfp_t flags) { return size ? allocate(size, PAGE_SIZE, flags) : NULL; }
SNARL_LIB void *vmalloc(unsigned long size) { return __vmalloc(size, GFP_KERNEL); }
SNARL_LIB void *vmalloc_node(unsigned long size, int node) { return vmalloc(size); }
SNARL_LIB void *vzalloc(unsigned long size) { return __vmalloc(size, GFP_KERNEL); }
SNARL_LIB unsigned long __get_free_pages(gfp_t flags, unsigned int order) { return (unsigned long)__kmalloc(PAGE_SIZE << order, flags); }
SNARL_LIB unsigned long get_zeroed_page(gfp_t flags) { return __get_free_pages(flags, 0); }
SNARL_LIB void free_pages(unsigned long address, unsigned int order) { kfree((void *)address); }
SNARL_LIB void kfree_sensitive(const void *block) { kfree(block); }
SNARL_LIB void kvfree(const void *block) { kfree(block); }
SNARL_LIB void vfree(const void *block) { kfree(block); }
SNARL_LIB void mem_dump_obj(void *block) {}

SNARL_LIB void *krealloc(const void *old, size_t size, gfp_t flags)
{
	void *block = __kmalloc(size, flags);

	if (!block)
		return NULL;
	if (size && ksize(old))
		memcpy(block, old, min(size, ksize(old)));
	kfree(old);
	return block;
}

SNARL_LIB void *kvrealloc(const void *old, size_t old_size, size_t size, gfp_t flags) { return krealloc(old, size, flags); }

SNARL_LIB void *kmemdup(const void *from, size_t size, gfp_t flags)
{
	void *block = __kmalloc(size, flags);

	return block && size ? memcpy(block, from, size) : block;
}

SNARL_LIB char *kstrdup(const char *text, gfp_t flags)
{
	return text ? kmemdup(text, strlen(text) + 1, flags) : NULL;
}

SNARL_LIB char *kstrndup(const char *text, size_t most, gfp_t flags)
{
	size_t length = text ? strnlen(text, most) : 0;
	char *copy = text ? __kmalloc(length + 1, flags) : NULL;

	return copy ? memcpy(copy, text, length) : NULL;
}

SNARL_LIB void *memdup_user(const void __user *from, size_t size)
{
	void *block = from ? kmemdup(from, size, GFP_KERNEL) : ERR_PTR(-EFAULT);

	if (!IS_ERR_OR_NULL(block))
		snarl_user_fetched(from, size);
	return block ?: ERR_PTR(-ENOMEM);
}

SNARL_LIB struct kmem_cache *kmem_cache_create(const char *name, unsigned int size, unsigned int align,
					       slab_flags_t flags, void (*construct)(void *))
{
	struct kmem_cache *cache = snarl_alloc(sizeof(*cache), 0, 0);

	if (cache)
		*cache = (struct kmem_cache){ size, align, flags, construct };
	return cache;
}

SNARL_LIB void *kmem_cache_alloc(struct kmem_cache *cache, gfp_t flags)
{
	void *object = allocate(cache->size, cache->align, flags);

	if (object && cache->construct)
		cache->construct(object);
	return object;
}

SNARL_LIB void kmem_cache_free(struct kmem_cache *cache, void *object)
{
	/* Readers may go on looking at such an object until a grace period has passed. */
	if (cache->flags & SLAB_TYPESAFE_BY_RCU)
		snarl_defer(object, kfree, object, NULL, 0, SNARL_DEFER_AFTER_GRACE);
	else
		kfree(object);
}

SNARL_LIB void *kmem_cache_alloc_node(struct kmem_cache *cache, gfp_t flags, int node) { return kmem_cache_alloc(cache, flags); }
SNARL_LIB void *kmem_cache_alloc_lru(struct kmem_cache *cache, struct list_lru *lru, gfp_t flags) { return kmem_cache_alloc(cache, flags); }
SNARL_LIB unsigned int kmem_cache_size(struct kmem_cache *cache) { return cache->size; }
SNARL_LIB void kmem_cache_destroy(struct kmem_cache *cache) { kfree(cache); }

SNARL_LIB struct kmem_cache *kmem_cache_create_usercopy(const char *name, unsigned int size, unsigned int align, slab_flags_t flags,
							unsigned int offset, unsigned int length, void (*construct)(void *))
{
	return kmem_cache_create(name, size, align, flags, construct);
}

SNARL_LIB void kmem_cache_free_bulk(struct kmem_cache *cache, size_t count, void **objects)
{
	while (count--)
		cache ? kmem_cache_free(cache, objects[count]) : kfree(objects[count]);
}

SNARL_LIB int kmem_cache_alloc_bulk(struct kmem_cache *cache, gfp_t flags, size_t count, void **objects)
{
	for (size_t made = 0; made < count; made++) {
		objects[made] = kmem_cache_alloc(cache, flags);
		if (!objects[made]) {
			kmem_cache_free_bulk(cache, made, objects);
			return 0;
		}
	}
	return count;
}
