/* Shows lockdep that waiting for a callback is like taking a lock which the callback holds. */
#ifndef _SNARL_PORT_PSEUDO_LOCK_H
#define _SNARL_PORT_PSEUDO_LOCK_H

#include <snarl.h>

/* A string with an address of its own, which serves as a class's key and as its name. */
#define __snarl_class_here(text) ({ static const char __class[] = text; __class; })

/*
 * Held while a callback runs. Nothing waits to run one, hence a trylock. `token` is a local of the
 * caller's, because a callback may free the object that it runs for.
 */
SNARL_INLINE void __snarl_pseudo_lock(char *token, const char *class)
{
	snarl_lock_init(token, class, class);
	snarl_lock(token, SNARL_LOCK_ANNOTATION | SNARL_LOCK_TRY);
}

SNARL_INLINE void __snarl_pseudo_unlock(char *token)
{
	snarl_unlock(token, SNARL_LOCK_ANNOTATION);
	snarl_lock_destroy(token);
}

/* An object that was never initialised has no class, and no callback to wait for. */
SNARL_INLINE void __snarl_pseudo_wait(const char *class)
{
	char token;

	if (!class)
		return;
	snarl_lock_init(&token, class, class);
	snarl_lock(&token, SNARL_LOCK_ANNOTATION);
	__snarl_pseudo_unlock(&token);
}

#endif
