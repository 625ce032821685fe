/* A bus address is the pointer itself, and all memory is coherent. */
#ifndef _SNARL_LINUX_DMA_MAPPING_H
#define _SNARL_LINUX_DMA_MAPPING_H

#include <linux/io.h>
#include <linux/slab.h>

struct device;
enum dma_data_direction { DMA_BIDIRECTIONAL, DMA_TO_DEVICE, DMA_FROM_DEVICE, DMA_NONE };

SNARL_INLINE void *dma_alloc_coherent(struct device *device, size_t size, dma_addr_t *address, gfp_t flags)
{
	void *block = kzalloc(size, flags);

	*address = (dma_addr_t)block;
	return block;
}

#define dma_free_coherent(device, size, block, address) kfree(block)
#define dma_map_single(device, block, size, direction) ((dma_addr_t)(block))
#define dma_mapping_error(device, address) (!(address))
#define dma_unmap_single(device, address, size, direction) dma_mb()
#define dma_sync_single_for_cpu(device, address, size, direction) dma_mb()
#define dma_sync_single_for_device(device, address, size, direction) dma_mb()

#endif
