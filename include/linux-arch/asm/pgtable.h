#ifndef SNARL_ASM_PGTABLE_H
#define SNARL_ASM_PGTABLE_H

#include <asm-generic/pgtable-nopud.h>

#define PGDIR_SHIFT 22
#define PGDIR_SIZE (1UL << PGDIR_SHIFT)
#define PGDIR_MASK (~(PGDIR_SIZE - 1))
#define PMD_SHIFT PGDIR_SHIFT
#define PMD_SIZE PGDIR_SIZE
#define PMD_MASK PGDIR_MASK
#define VMALLOC_START 0
#define VMALLOC_END 0xffffffff
#define PAGE_KERNEL __pgprot(0)
#define ZERO_PAGE(address) ((struct page *)0)

#endif
