/* What Kbuild would measure from the tree's enums and structs. */
#ifndef SNARL_GENERATED_BOUNDS_H
#define SNARL_GENERATED_BOUNDS_H

#define NR_PAGEFLAGS 22
#define MAX_NR_ZONES 2
#define NR_CPUS_BITS 5
#define SPINLOCK_SIZE 16
#define LRU_GEN_WIDTH 0
#define __LRU_REFS_WIDTH 0

#endif
