#ifndef _SNARL_LINUX_TYPES_H
#define _SNARL_LINUX_TYPES_H

#include <stdbool.h>
#include <stddef.h>

typedef signed char s8, __s8, int8_t;
typedef unsigned char u8, __u8, uint8_t, u_char;
typedef short s16, __s16, int16_t;
typedef unsigned short u16, __u16, uint16_t, __le16, __be16, u_short, ushort, umode_t;
typedef int s32, __s32, int32_t, pid_t;
typedef unsigned u32, __u32, uint32_t, __le32, __be32, u_int, uint, uid_t, gid_t, gfp_t, slab_flags_t, fmode_t, __poll_t;
typedef long long s64, __s64, int64_t, loff_t, off_t, ktime_t;
typedef unsigned long long u64, __u64, uint64_t, __le64, __be64, sector_t, dev_t;
typedef long ssize_t, intptr_t;
typedef unsigned long uintptr_t, u_long, ulong, pgoff_t, dma_addr_t, phys_addr_t, resource_size_t;

typedef struct { int counter; } atomic_t;
typedef struct { s64 counter; } atomic64_t;
typedef struct { long counter; } atomic_long_t;
#define ATOMIC_INIT(i) { (i) }
#define ATOMIC64_INIT(i) { (i) }
#define ATOMIC_LONG_INIT(i) { (i) }

#define BITS_PER_BYTE 8
#define BITS_PER_LONG 32
#define BITS_PER_LONG_LONG 64
#define BITS_TO_LONGS(bits) (((bits) + BITS_PER_LONG - 1) / BITS_PER_LONG)
#define DECLARE_BITMAP(name, bits) unsigned long name[BITS_TO_LONGS(bits)]

#include <linux/compiler.h>

#endif
