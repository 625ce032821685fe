#ifndef _SNARL_LIBC_SEMAPHORE_H
#define _SNARL_LIBC_SEMAPHORE_H

#include <time.h>

#undef SEM_VALUE_MAX
#define SEM_VALUE_MAX 0x7fffffff

typedef struct { unsigned __count; } sem_t;
#define SEM_FAILED ((sem_t *)0)

sem_t *sem_open(const char *name, int flags, ...);
int sem_close(sem_t *semaphore);
int sem_unlink(const char *name);
int sem_init(sem_t *semaphore, int shared, unsigned count);
int sem_destroy(sem_t *semaphore);
int sem_post(sem_t *semaphore);
int sem_trywait(sem_t *semaphore);
int sem_getvalue(sem_t *semaphore, int *count);
int sem_wait(sem_t *semaphore);
int sem_timedwait(sem_t *semaphore, const struct timespec *when);
int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *when);

#endif
