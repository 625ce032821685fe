/* Priorities and affinities are accepted and have no effect: the fuzzer schedules. */
#ifndef _SNARL_LIBC_SCHED_H
#define _SNARL_LIBC_SCHED_H

#include <time.h>

#define SCHED_OTHER 0
#define SCHED_FIFO 1
#define SCHED_RR 2

struct sched_param { int sched_priority; };

#define CPU_SETSIZE 64
typedef struct { unsigned long long __bits; } cpu_set_t;
#define CPU_ZERO(set) ((void)((set)->__bits = 0))
#define CPU_SET(cpu, set) ((void)((set)->__bits |= 1ULL << (cpu) % CPU_SETSIZE))
#define CPU_CLR(cpu, set) ((void)((set)->__bits &= ~(1ULL << (cpu) % CPU_SETSIZE)))
#define CPU_ISSET(cpu, set) ((int)((set)->__bits >> (cpu) % CPU_SETSIZE & 1))
#define CPU_COUNT(set) __builtin_popcountll((set)->__bits)

int sched_yield(void);
int sched_getcpu(void);
int sched_get_priority_min(int policy);
int sched_get_priority_max(int policy);
int sched_setscheduler(pid_t process, int policy, const struct sched_param *parameters);
int sched_setaffinity(pid_t process, size_t size, const cpu_set_t *set);
int sched_getaffinity(pid_t process, size_t size, cpu_set_t *set);

#endif
