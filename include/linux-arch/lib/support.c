/* Messages, time and random numbers. It includes little, since nearly every target needs it. */
#include <linux/stdarg.h>
#include <linux/types.h>
#include <snarl.h>

#define NANOSECONDS_PER_JIFFY (1e9 / CONFIG_HZ)

SNARL_LIB int _printk(const char *format, ...)
{
	va_list arguments;

	/* A log level is two bytes, the first of them 1. */
	va_start(arguments, format);
	snarl_vprint(format[0] == 1 ? format + 2 : format, arguments);
	va_end(arguments);
	return 0;
}

#define PRINT_ARGUMENTS_OF(format)                 \
	va_list arguments;                         \
	va_start(arguments, format);               \
	snarl_vprint(format, arguments);           \
	va_end(arguments)

SNARL_LIB void _dev_crit(const void *device, const char *format, ...) { PRINT_ARGUMENTS_OF(format); }
SNARL_LIB void _dev_err(const void *device, const char *format, ...) { PRINT_ARGUMENTS_OF(format); }
SNARL_LIB void _dev_warn(const void *device, const char *format, ...) { PRINT_ARGUMENTS_OF(format); }
SNARL_LIB void _dev_notice(const void *device, const char *format, ...) { PRINT_ARGUMENTS_OF(format); }
SNARL_LIB void _dev_info(const void *device, const char *format, ...) { PRINT_ARGUMENTS_OF(format); }

SNARL_LIB int oops_in_progress = 0;
SNARL_LIB bool static_key_initialized = true;

SNARL_LIB void panic(const char *format, ...) { snarl_fail(format); }
SNARL_LIB void dump_stack(void) {}
SNARL_LIB int ___ratelimit(void *state, const char *function) { return 1; }
SNARL_LIB int __printk_ratelimit(const char *function) { return 1; }

SNARL_LIB s64 ktime_get(void) { return snarl_now(); }
SNARL_LIB s64 ktime_get_with_offset(int clock) { return snarl_now(); }
SNARL_LIB s64 ktime_get_seconds(void) { return snarl_now() / 1e9; }
SNARL_LIB s64 ktime_get_real_seconds(void) { return ktime_get_seconds(); }
SNARL_LIB unsigned long nsecs_to_jiffies(u64 count) { return count / NANOSECONDS_PER_JIFFY; }
SNARL_LIB u64 sched_clock(void) { return snarl_now(); }
SNARL_LIB u64 get_jiffies_64(void) { return snarl_now() / NANOSECONDS_PER_JIFFY; }
SNARL_LIB unsigned int jiffies_to_msecs(unsigned long count) { return count; }
SNARL_LIB unsigned int jiffies_to_usecs(unsigned long count) { return count * 1000; }
SNARL_LIB unsigned long __msecs_to_jiffies(unsigned int count) { return (int)count < 0 ? __LONG_MAX__ / 2 - 1 : count; }
SNARL_LIB unsigned long __usecs_to_jiffies(unsigned int count) { return count / 1000 + !!(count % 1000); }
SNARL_LIB unsigned long round_jiffies(unsigned long when) { return when; }
SNARL_LIB unsigned long round_jiffies_relative(unsigned long delay) { return delay; }
SNARL_LIB void msleep(unsigned int milliseconds) { snarl_sleep(milliseconds * 1e6, 0); }
SNARL_LIB void usleep_range_state(unsigned long least, unsigned long most, unsigned int state) { snarl_sleep(least * 1e3, 0); }

SNARL_LIB unsigned long msleep_interruptible(unsigned int milliseconds)
{
	return snarl_sleep(milliseconds * 1e6, SNARL_WAIT_INTERRUPTIBLE) == SNARL_INTERRUPTED ? milliseconds : 0;
}

/* The input chooses among a few values that differ in all their bits. */
SNARL_LIB u32 get_random_u32(void) { return snarl_choose(256) * 0x9e3779b1u; }
SNARL_LIB u64 get_random_u64(void) { return (u64)get_random_u32() << 32 | get_random_u32(); }
SNARL_LIB u16 get_random_u16(void) { return get_random_u32(); }
SNARL_LIB u8 get_random_u8(void) { return get_random_u32(); }
SNARL_LIB u32 __get_random_u32_below(u32 limit) { return limit ? get_random_u32() % limit : 0; }

SNARL_LIB void get_random_bytes(void *buffer, size_t size)
{
	u32 state = get_random_u32();

	for (size_t i = 0; i < size; i++, state = state * 1664525 + 1013904223)
		((u8 *)buffer)[i] = state >> 24;
}
