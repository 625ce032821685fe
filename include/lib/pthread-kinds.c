/* Recursive and error-checking mutexes. A program that asks for neither never reads a mutex's kind. */
#include <port/posix.h>

/* A kind is a pointer into this, so that a static initialiser links this file too. */
SNARL_LIB const char __snarl_mutex_kinds[3] = { 0 };

int __snarl_mutex_kind(pthread_mutex_t *mutex)
{
	size_t kind;

	snarl_ignore_races(1);
	kind = (size_t)mutex->__kind - (size_t)__snarl_mutex_kinds;
	snarl_ignore_races(-1);
	return kind < sizeof(__snarl_mutex_kinds) ? kind : PTHREAD_MUTEX_NORMAL;
}

void __snarl_set_mutex_kind(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes)
{
	mutex->__kind = attributes ? __snarl_mutex_kinds + attributes->__value : NULL;
}

SNARL_LIB int pthread_mutexattr_settype(pthread_mutexattr_t *attributes, int kind)
{
	if (kind < PTHREAD_MUTEX_NORMAL || kind > PTHREAD_MUTEX_ADAPTIVE_NP)
		return EINVAL;
	attributes->__value = kind;
	return 0;
}
