/*
 * Memory: a buddy allocator of pages, page tables, and one address space.
 * Lock order: mmap_lock, pv_list_lock, physmem_lock.
 */
#include <linux/bitops.h>
#include <linux/percpu.h>
#include <linux/rwsem.h>

#include "kernel.h"

#define NR_PAGES 12
#define NR_ADDRESSES 6
#define PTES_PER_TABLE 2
#define MLOCK_LIMIT 2

#define PG_ALLOCATED 0x1  /* changes under physmem_lock */
#define PG_REFERENCED 0x2 /* changes under pv_list_lock */

struct page {
	u8 flags;
	bool mapped; /* at `address`; both under pv_list_lock */
	u8 address;
};

static struct page pages[NR_PAGES];
static u64 page_contents[NR_PAGES];

/* ---- Physical pages ---- */

static DEFINE_MUTEX(physmem_lock);
static unsigned long free_singles, free_pairs = BIT(NR_PAGES / 2) - 1;

static void pmap_remove(struct page *page);

struct page *page_alloc(void)
{
	struct page *page = NULL;

	mutex_lock(&physmem_lock);
	if (!free_singles && free_pairs) {
		free_singles = 3ul << 2 * __ffs(free_pairs);
		free_pairs &= free_pairs - 1;
	}
	if (free_singles) {
		page = &pages[__ffs(free_singles)];
		free_singles &= free_singles - 1;
		page->flags = PG_ALLOCATED;
		snarl_mark_allocated(&page_contents[page - pages], sizeof(u64));
	}
	mutex_unlock(&physmem_lock);
	return page;
}

void page_free(struct page *page)
{
	unsigned number = page - pages, buddy = number ^ 1;

	if (!planted(free_unmaps))
		pmap_remove(page);
	mutex_lock(&physmem_lock);
	if (planted(free_unmaps))
		pmap_remove(page);
	snarl_mark_freed(&page_contents[number], sizeof(u64));
	page->flags = 0;
	if (planted(buddy_flags) ? !(pages[buddy].flags & PG_ALLOCATED) : free_singles & BIT(buddy)) {
		free_singles &= ~BIT(buddy);
		free_pairs |= BIT(number / 2);
	} else {
		free_singles |= BIT(number);
	}
	mutex_unlock(&physmem_lock);
}

/* ---- Page tables ---- */

static DEFINE_MUTEX(pv_list_lock);
static struct page *page_tables[NR_ADDRESSES / PTES_PER_TABLE];
static struct page *ptes[NR_ADDRESSES]; /* the MMU reads these without the lock */

static int pmap_enter(unsigned address, struct page *page)
{
	struct page **table = &page_tables[address / PTES_PER_TABLE];
	int error = -ENOMEM;

	mutex_lock(&pv_list_lock);
	if (!*table)
		*table = page_alloc();
	if (*table) {
		page->flags |= PG_REFERENCED;
		page->mapped = true;
		page->address = address;
		WRITE_ONCE(ptes[address], page);
		error = 0;
	}
	mutex_unlock(&pv_list_lock);
	return error;
}

static void pmap_remove(struct page *page)
{
	mutex_lock(&pv_list_lock);
	if (page->mapped)
		WRITE_ONCE(ptes[page->address], NULL);
	page->mapped = false;
	mutex_unlock(&pv_list_lock);
}

static DEFINE_PER_CPU(unsigned long, translations);

/* The caller knows that `address` is mapped. */
static u64 *mmu_translate(unsigned address)
{
	struct page *page = READ_ONCE(ptes[address]);

	BUG_ON(!page);
	if (planted(touch_counter)) {
		++*raw_cpu_ptr(&translations);
	} else {
		++*get_cpu_ptr(&translations);
		put_cpu_ptr(&translations);
	}
	return &page_contents[page - pages];
}

static long sys_vmstat(void)
{
	long total = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		total += data_race(per_cpu(translations, cpu));
	return total;
}

/* ---- The address space ---- */

static DEFINE_SPINLOCK(arena_lock);
static unsigned long free_addresses = BIT(NR_ADDRESSES) - 1;

static long address_alloc(void)
{
	long address = -ENOMEM;

	spin_lock(&arena_lock);
	if (free_addresses) {
		address = __ffs(free_addresses);
		free_addresses &= ~BIT(address);
	}
	spin_unlock(&arena_lock);
	return address;
}

static void address_free(unsigned address)
{
	spin_lock(&arena_lock);
	free_addresses |= BIT(address);
	spin_unlock(&arena_lock);
}

static DECLARE_RWSEM(mmap_lock);
static unsigned long locked_addresses;
static struct region {
	struct page *page; /* null if nothing is mapped here */
	bool read_only;
} regions[NR_ADDRESSES];

static struct region *region_find(long address)
{
	return address >= 0 && regions[address].page ? &regions[address] : NULL;
}

static long sys_mmap(void)
{
	long address = address_alloc();
	struct page *page;

	if (address < 0)
		return address;
	page = page_alloc();
	if (!page || pmap_enter(address, page)) {
		if (page)
			page_free(page);
		address_free(address);
		return -ENOMEM;
	}
	down_write(&mmap_lock);
	regions[address].page = page;
	regions[address].read_only = false;
	up_write(&mmap_lock);
	return address;
}

static long sys_munmap(long address)
{
	struct page *page = NULL;

	down_write(&mmap_lock);
	if (region_find(address)) {
		swap(page, regions[address].page);
		locked_addresses &= ~BIT(address);
	}
	up_write(&mmap_lock);
	if (!page)
		return -EINVAL;
	if (planted(address_reuse))
		address_free(address);
	page_free(page);
	if (!planted(address_reuse))
		address_free(address);
	return 0;
}

static long sys_poke(long address, long value)
{
	struct region *region;
	long error = -EFAULT;

	down_read(&mmap_lock);
	region = region_find(address);
	if (region && !region->read_only) {
		WRITE_ONCE(*mmu_translate(address), value);
		error = 0;
	}
	up_read(&mmap_lock);
	return error;
}

static long sys_peek(long address)
{
	long value = -EFAULT;
	u64 *word = NULL;

	down_read(&mmap_lock);
	if (region_find(address))
		word = mmu_translate(address);
	if (word && !planted(peek_unlocked))
		value = READ_ONCE(*word);
	up_read(&mmap_lock);
	if (word && planted(peek_unlocked))
		value = READ_ONCE(*word);
	return value;
}

static long sys_mprotect(long address, long read_only)
{
	struct region *region;

	planted(mprotect_shared) ? down_read(&mmap_lock) : down_write(&mmap_lock);
	region = region_find(address);
	if (region)
		region->read_only = read_only;
	planted(mprotect_shared) ? up_read(&mmap_lock) : up_write(&mmap_lock);
	return region ? 0 : -EINVAL;
}

static long sys_mlock(long address)
{
	long error = -EINVAL;

	down_write(&mmap_lock);
	if (!region_find(address) || locked_addresses & BIT(address))
		goto out;
	if (hweight_long(locked_addresses) == MLOCK_LIMIT) {
		error = -EPERM;
		if (planted(mlock_limit))
			return error;
		goto out;
	}
	locked_addresses |= BIT(address);
	error = 0;
out:
	up_write(&mmap_lock);
	return error;
}

static bool address_locked(long address)
{
	bool locked;

	down_read(&mmap_lock);
	locked = locked_addresses & BIT(address);
	up_read(&mmap_lock);
	return locked;
}

static long sys_mincore(long address)
{
	long locked = -EINVAL;

	down_read(&mmap_lock);
	if (region_find(address))
		locked = planted(mincore_relock) ? address_locked(address) : !!(locked_addresses & BIT(address));
	up_read(&mmap_lock);
	return locked;
}

SNARL_SYSCALL(sys_mmap, "mmap() -> address");
SNARL_SYSCALL(sys_munmap, "munmap(at: address)");
SNARL_SYSCALL(sys_poke, "poke(at: address, value: int[0:255])");
SNARL_SYSCALL(sys_peek, "peek(at: address)");
SNARL_SYSCALL(sys_mprotect, "mprotect(at: address, read_only: int[0:1])");
SNARL_SYSCALL(sys_mlock, "mlock(at: address)");
SNARL_SYSCALL(sys_mincore, "mincore(at: address)");
SNARL_SYSCALL(sys_vmstat, "vmstat()");
