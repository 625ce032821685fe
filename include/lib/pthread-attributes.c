/* Attributes, and the scheduling requests that are accepted and have no effect. */
#include <port/posix.h>

SNARL_LIB int pthread_attr_init(pthread_attr_t *attributes) { *attributes = (pthread_attr_t){ 0, 1 << 20 }; return 0; }
SNARL_LIB int pthread_attr_destroy(pthread_attr_t *attributes) { return 0; }
SNARL_LIB int pthread_attr_setdetachstate(pthread_attr_t *attributes, int state) { return (unsigned)state > 1 ? EINVAL : (attributes->__detached = state, 0); }
SNARL_LIB int pthread_attr_getdetachstate(const pthread_attr_t *attributes, int *state) { *state = attributes->__detached; return 0; }
SNARL_LIB int pthread_attr_setstacksize(pthread_attr_t *attributes, size_t size) { attributes->__stack_size = size; return 0; }
SNARL_LIB int pthread_attr_getstacksize(const pthread_attr_t *attributes, size_t *size) { *size = attributes->__stack_size; return 0; }
SNARL_LIB int pthread_attr_setstack(pthread_attr_t *attributes, void *stack, size_t size) { return pthread_attr_setstacksize(attributes, size); }
SNARL_LIB int pthread_attr_setguardsize(pthread_attr_t *attributes, size_t size) { return 0; }
SNARL_LIB int pthread_attr_setscope(pthread_attr_t *attributes, int scope) { return 0; }
SNARL_LIB int pthread_attr_setinheritsched(pthread_attr_t *attributes, int inherit) { return 0; }
SNARL_LIB int pthread_attr_setschedpolicy(pthread_attr_t *attributes, int policy) { return 0; }
SNARL_LIB int pthread_attr_setschedparam(pthread_attr_t *attributes, const struct sched_param *parameters) { return 0; }
SNARL_LIB int pthread_attr_getschedparam(const pthread_attr_t *attributes, struct sched_param *parameters) { parameters->sched_priority = 0; return 0; }
SNARL_LIB int pthread_attr_setaffinity_np(pthread_attr_t *attributes, size_t size, const cpu_set_t *set) { return 0; }

SNARL_LIB int pthread_mutexattr_init(pthread_mutexattr_t *attributes) { attributes->__value = PTHREAD_MUTEX_DEFAULT; return 0; }
SNARL_LIB int pthread_mutexattr_destroy(pthread_mutexattr_t *attributes) { return 0; }
SNARL_LIB int pthread_mutexattr_gettype(const pthread_mutexattr_t *attributes, int *kind) { *kind = attributes->__value; return 0; }
SNARL_LIB int pthread_mutexattr_setpshared(pthread_mutexattr_t *attributes, int shared) { return 0; }
SNARL_LIB int pthread_mutexattr_setprotocol(pthread_mutexattr_t *attributes, int protocol) { return 0; }

SNARL_LIB int pthread_condattr_init(pthread_condattr_t *attributes) { attributes->__value = CLOCK_REALTIME; return 0; }
SNARL_LIB int pthread_condattr_destroy(pthread_condattr_t *attributes) { return 0; }
SNARL_LIB int pthread_condattr_setclock(pthread_condattr_t *attributes, clockid_t clock) { attributes->__value = clock; return 0; }
SNARL_LIB int pthread_condattr_getclock(const pthread_condattr_t *attributes, clockid_t *clock) { *clock = attributes->__value; return 0; }
SNARL_LIB int pthread_condattr_setpshared(pthread_condattr_t *attributes, int shared) { return 0; }

SNARL_LIB int pthread_rwlockattr_init(pthread_rwlockattr_t *attributes) { return 0; }
SNARL_LIB int pthread_rwlockattr_destroy(pthread_rwlockattr_t *attributes) { return 0; }
SNARL_LIB int pthread_rwlockattr_setpshared(pthread_rwlockattr_t *attributes, int shared) { return 0; }
SNARL_LIB int pthread_rwlockattr_setkind_np(pthread_rwlockattr_t *attributes, int kind) { return 0; }

SNARL_LIB int pthread_barrierattr_init(pthread_barrierattr_t *attributes) { return 0; }
SNARL_LIB int pthread_barrierattr_destroy(pthread_barrierattr_t *attributes) { return 0; }
SNARL_LIB int pthread_barrierattr_setpshared(pthread_barrierattr_t *attributes, int shared) { return 0; }

SNARL_LIB int pthread_setname_np(pthread_t thread, const char *name) { return 0; }
SNARL_LIB int pthread_setconcurrency(int level) { return 0; }
SNARL_LIB int pthread_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void)) { return 0; }
SNARL_LIB int pthread_setaffinity_np(pthread_t thread, size_t size, const cpu_set_t *set) { return 0; }
SNARL_LIB int pthread_getaffinity_np(pthread_t thread, size_t size, cpu_set_t *set) { return sched_getaffinity(0, size, set); }
SNARL_LIB int pthread_setschedparam(pthread_t thread, int policy, const struct sched_param *parameters) { return 0; }

SNARL_LIB int pthread_getschedparam(pthread_t thread, int *policy, struct sched_param *parameters)
{
	*policy = SCHED_OTHER;
	parameters->sched_priority = 0;
	return 0;
}

SNARL_LIB int get_nprocs(void) { return snarl_context() & SNARL_IN_PROGRAM ? 4 : snarl_cpu_count(); }
SNARL_LIB int get_nprocs_conf(void) { return get_nprocs(); }
SNARL_LIB int sched_getcpu(void) { return snarl_cpu() % get_nprocs(); }
SNARL_LIB int sched_get_priority_min(int policy) { return policy == SCHED_OTHER ? 0 : 1; }
SNARL_LIB int sched_get_priority_max(int policy) { return policy == SCHED_OTHER ? 0 : 99; }
SNARL_LIB int sched_setscheduler(pid_t process, int policy, const struct sched_param *parameters) { return 0; }
SNARL_LIB int sched_setaffinity(pid_t process, size_t size, const cpu_set_t *set) { return 0; }
SNARL_LIB int sched_getaffinity(pid_t process, size_t size, cpu_set_t *set) { set->__bits = (1ULL << get_nprocs()) - 1; return 0; }
