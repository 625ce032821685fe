#ifndef _SNARL_LINUX_GFP_H
#define _SNARL_LINUX_GFP_H

#include <linux/compiler.h>

#define __GFP_HIGH 0x20U
#define __GFP_IO 0x40U
#define __GFP_FS 0x80U
#define __GFP_ZERO 0x100U
#define __GFP_DIRECT_RECLAIM 0x400U
#define __GFP_KSWAPD_RECLAIM 0x800U
#define __GFP_NOWARN 0x2000U
#define __GFP_RETRY_MAYFAIL 0x4000U
#define __GFP_NOFAIL 0x8000U
#define __GFP_NORETRY 0x10000U
#define __GFP_ACCOUNT 0x400000U
#define __GFP_RECLAIM (__GFP_DIRECT_RECLAIM | __GFP_KSWAPD_RECLAIM)

#define GFP_DMA 0x1U
#define GFP_DMA32 0x4U
#define GFP_NOWAIT __GFP_KSWAPD_RECLAIM
#define GFP_ATOMIC (GFP_NOWAIT | __GFP_HIGH)
#define GFP_NOIO __GFP_RECLAIM
#define GFP_NOFS (GFP_NOIO | __GFP_IO)
#define GFP_KERNEL (GFP_NOFS | __GFP_FS)
#define GFP_KERNEL_ACCOUNT (GFP_KERNEL | __GFP_ACCOUNT)
#define GFP_USER GFP_KERNEL

#define gfpflags_allow_blocking(flags) (((flags) & __GFP_DIRECT_RECLAIM) != 0)
#define might_alloc(flags) (gfpflags_allow_blocking(flags) ? snarl_might_sleep() : (void)0)

#define NUMA_NO_NODE (-1)
#define PAGE_SHIFT 12
#undef PAGE_SIZE
#define PAGE_SIZE (1UL << PAGE_SHIFT)
#define PAGE_MASK (~(PAGE_SIZE - 1))
#define PAGE_ALIGN(size) (((size) + PAGE_SIZE - 1) & PAGE_MASK)

#define ZERO_SIZE_PTR ((void *)16)
#define ZERO_OR_NULL_PTR(pointer) ((unsigned long)(pointer) <= (unsigned long)ZERO_SIZE_PTR)

SNARL_INLINE void *__snarl_kmalloc(size_t size, size_t align, gfp_t flags)
{
	might_alloc(flags);
	return size ? snarl_alloc(size, align, flags & __GFP_NOFAIL ? 0 : SNARL_ALLOC_MAY_FAIL) : ZERO_SIZE_PTR;
}

SNARL_INLINE void kfree(const void *block)
{
	if (!ZERO_OR_NULL_PTR(block))
		snarl_free(block);
}

#define __get_free_pages(flags, order) ((unsigned long)__snarl_kmalloc(PAGE_SIZE << (order), PAGE_SIZE, flags))
#define __get_free_page(flags) __get_free_pages(flags, 0)
#define get_zeroed_page(flags) __get_free_page(flags)
SNARL_INLINE void free_pages(unsigned long address, unsigned order) { kfree((void *)address); }
#define free_page(address) free_pages(address, 0)

#endif
