/* Virtual time. All clocks are the same one, which starts at the same moment in every execution. */
#ifndef _SNARL_LIBC_TIME_H
#define _SNARL_LIBC_TIME_H

#include <stddef.h>
#include <sys/types.h>
#include <__struct_timespec.h>
#include <__struct_tm.h>

#undef CLOCK_REALTIME
#undef CLOCK_MONOTONIC
#define CLOCK_REALTIME 0
#define CLOCK_MONOTONIC 1
#define CLOCK_PROCESS_CPUTIME_ID 2
#define CLOCK_THREAD_CPUTIME_ID 3
#define CLOCK_MONOTONIC_RAW 4
#define CLOCK_REALTIME_COARSE 5
#define CLOCK_MONOTONIC_COARSE 6
#define CLOCK_BOOTTIME 7
#define CLOCKS_PER_SEC ((clock_t)1000000)
#define TIMER_ABSTIME 1
#define TIME_UTC 1

time_t time(time_t *result);
clock_t clock(void);
double difftime(time_t later, time_t earlier);
int timespec_get(struct timespec *now, int base);
int clock_gettime(clockid_t clock, struct timespec *now);
int clock_getres(clockid_t clock, struct timespec *resolution);
int nanosleep(const struct timespec *duration, struct timespec *left);
int clock_nanosleep(clockid_t clock, int flags, const struct timespec *when, struct timespec *left);

struct tm *gmtime(const time_t *time);
struct tm *gmtime_r(const time_t *time, struct tm *date);
struct tm *localtime(const time_t *time);
struct tm *localtime_r(const time_t *time, struct tm *date);
size_t strftime(char *text, size_t size, const char *format, const struct tm *date);
char *ctime(const time_t *time);
char *ctime_r(const time_t *time, char *text);

#endif
