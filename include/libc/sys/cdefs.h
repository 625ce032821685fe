/* The macros that come with any header of glibc's, and that libraries use without asking for them. */
#ifndef _SNARL_LIBC_SYS_CDEFS_H
#define _SNARL_LIBC_SYS_CDEFS_H

#define __BEGIN_DECLS
#define __END_DECLS
#define __THROW
#define __THROWNL
#define __wur
#define __nonnull(positions)
#define __P(parameters) parameters
#define __CONCAT(a, b) a##b
#define __STRING(text) #text
#define __WORDSIZE 32
#define __GNUC_PREREQ(major, minor) (__GNUC__ * 1000 + __GNUC_MINOR__ >= (major) * 1000 + (minor))
#define __glibc_likely(condition) __builtin_expect((condition), 1)
#define __glibc_unlikely(condition) __builtin_expect((condition), 0)
#define __attribute_noinline__ __attribute__((__noinline__))
#define __attribute_used__ __attribute__((__used__))
#ifndef __always_inline
#define __always_inline __inline__ __attribute__((__always_inline__))
#endif

#endif
