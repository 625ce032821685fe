/* None is larger than glibc's, and zero is a valid start for each: old programs paste in glibc's own. */
#ifndef _SNARL_PORT_PTHREAD_TYPES_H
#define _SNARL_PORT_PTHREAD_TYPES_H

typedef unsigned long pthread_t;
typedef unsigned pthread_key_t;
typedef int pthread_once_t, pthread_spinlock_t;
typedef struct { int __stamp; const char *__kind; } pthread_mutex_t;
typedef struct { int __unused_word; } pthread_cond_t;
typedef struct { int __stamp; } pthread_rwlock_t;
typedef struct { unsigned __count, __arrived; } pthread_barrier_t;
typedef struct { int __detached; __SIZE_TYPE__ __stack_size; } pthread_attr_t;
typedef struct { int __value; } pthread_mutexattr_t, pthread_condattr_t, pthread_rwlockattr_t, pthread_barrierattr_t;

/* These keep the toolchain's headers from defining the same types. */
#define __DEFINED_pthread_t
#define __DEFINED_pthread_key_t
#define __DEFINED_pthread_once_t
#define __DEFINED_pthread_spinlock_t
#define __DEFINED_pthread_mutex_t
#define __DEFINED_pthread_cond_t
#define __DEFINED_pthread_rwlock_t
#define __DEFINED_pthread_barrier_t
#define __DEFINED_pthread_attr_t
#define __DEFINED_pthread_mutexattr_t
#define __DEFINED_pthread_condattr_t
#define __DEFINED_pthread_rwlockattr_t
#define __DEFINED_pthread_barrierattr_t

#endif
