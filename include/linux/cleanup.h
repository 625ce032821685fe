/* guard(), scoped_guard() and __free(). */
#ifndef _SNARL_LINUX_CLEANUP_H
#define _SNARL_LINUX_CLEANUP_H

#include <linux/compiler.h>

#define __SNARL_GUARD(name, type, parameter, value, enter, leave, ...) \
	typedef struct { type *lock; __VA_ARGS__; } class_##name##_t; \
	SNARL_INLINE void class_##name##_destructor(class_##name##_t *_T) { leave; } \
	SNARL_INLINE class_##name##_t class_##name##_constructor(parameter) \
	{ \
		class_##name##_t held = { value }, *_T __maybe_unused = &held; \
		enter; \
		return held; \
	}
#define DEFINE_LOCK_GUARD_0(name, enter, leave, ...) __SNARL_GUARD(name, void, void, 0, enter, leave, __VA_ARGS__)
#define DEFINE_LOCK_GUARD_1(name, type, enter, leave, ...) \
	__SNARL_GUARD(name, type, type *lock, lock, enter, leave, __VA_ARGS__)
#define DEFINE_GUARD(name, type, enter, leave) \
	typedef type class_##name##_t; \
	SNARL_INLINE void class_##name##_destructor(type *held) { type _T = *held; leave; } \
	SNARL_INLINE type class_##name##_constructor(type _T) { enter; return _T; }

#define __snarl_guarded(name, variable) \
	class_##name##_t variable __cleanup(class_##name##_destructor) = class_##name##_constructor
#define guard(name) __snarl_guarded(name, __UNIQUE_ID(guard))
#define scoped_guard(name, ...) \
	for (__snarl_guarded(name, __scope)(__VA_ARGS__), *__done = NULL; !__done; __done = (void *)1)

#define DEFINE_FREE(name, type, release) SNARL_INLINE void __free_##name(void *p) { type _T = *(type *)p; release; }
#define __free(name) __cleanup(__free_##name)
#define no_free_ptr(p) ({ __auto_type __kept = (p); (p) = NULL; __kept; })
#define return_ptr(p) return no_free_ptr(p)

#endif
