/* Anonymous mappings only. They come from the heap, and are unmapped whole. */
#ifndef _SNARL_LIBC_SYS_MMAN_H
#define _SNARL_LIBC_SYS_MMAN_H

#include <sys/types.h>

#define PROT_NONE 0
#define PROT_READ 1
#define PROT_WRITE 2
#define MAP_SHARED 0x1
#define MAP_PRIVATE 0x2
#define MAP_ANONYMOUS 0x20
#define MAP_ANON MAP_ANONYMOUS
#define MAP_NORESERVE 0x4000
#define MAP_POPULATE 0x8000
#define MAP_FAILED ((void *)-1)

void *mmap(void *hint, size_t size, int protection, int flags, int descriptor, off_t offset);
int munmap(void *mapping, size_t size);

#endif
