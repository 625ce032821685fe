#ifndef _SNARL_LINUX_KERNEL_H
#define _SNARL_LINUX_KERNEL_H

#include <stdarg.h>
#include <linux/bitops.h>
#include <linux/bug.h>
#include <linux/container_of.h>
#include <linux/err.h>
#include <linux/limits.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/preempt.h>

#define panic(...) (printk(__VA_ARGS__), snarl_fail("panic(" #__VA_ARGS__ ")"))

int abs(int value);
int sprintf(char *buffer, const char *format, ...);
int snprintf(char *buffer, size_t size, const char *format, ...);
int vsnprintf(char *buffer, size_t size, const char *format, va_list arguments);
int scnprintf(char *buffer, size_t size, const char *format, ...);
int sscanf(const char *text, const char *format, ...);
int kstrtoint(const char *text, unsigned base, int *result);
int kstrtouint(const char *text, unsigned base, unsigned *result);
int kstrtol(const char *text, unsigned base, long *result);
int kstrtoul(const char *text, unsigned base, unsigned long *result);

#define cpu_to_le16(x) ((u16)(x))
#define cpu_to_le32(x) ((u32)(x))
#define cpu_to_le64(x) ((u64)(x))
#define cpu_to_be16(x) __builtin_bswap16(x)
#define cpu_to_be32(x) __builtin_bswap32(x)
#define cpu_to_be64(x) __builtin_bswap64(x)
#define le16_to_cpu cpu_to_le16
#define le32_to_cpu cpu_to_le32
#define le64_to_cpu cpu_to_le64
#define be16_to_cpu cpu_to_be16
#define be32_to_cpu cpu_to_be32
#define be64_to_cpu cpu_to_be64

#endif
