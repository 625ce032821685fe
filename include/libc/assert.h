/* No guard: NDEBUG may change between one inclusion and the next. */
#include <snarl.h>
#include <sys/cdefs.h>

#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define assert(...) ((__VA_ARGS__) ? (void)0 : snarl_fail(#__VA_ARGS__))
#endif

#ifndef static_assert
#define static_assert _Static_assert
#endif
