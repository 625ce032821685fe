#ifndef _SNARL_LINUX_COMPILER_ATTRIBUTES_H
#define _SNARL_LINUX_COMPILER_ATTRIBUTES_H

/*
 * `noinline` has to work both as Linux's keyword and inside __attribute__((noinline)). A macro is
 * switched off while its own expansion is read, which is how `noinline` can tell where it stands.
 */
#define __attribute__(list, ...) __attribute(__VA_ARGS__##list)
#define __snarl_noinline(where) __snarl_noinline_(where)
#define __snarl_noinline_(where) __snarl_noinline##where
#define __snarl_noinline__attribute(probe) __attribute((__noinline__))
#define __snarl_noinline__attribute__(probe) __noinline__
#define noinline __snarl_noinline(__attribute__(()))

#define noinline_for_stack noinline
#define __always_inline __inline__ __attribute__((__always_inline__))
#define __aligned(n) __attribute__((__aligned__(n)))
#define __packed __attribute__((__packed__))
#define __used __attribute__((__used__))
#define __maybe_unused __attribute__((__unused__))
#define __always_unused __attribute__((__unused__))
#define __weak __attribute__((__weak__))
#define __noreturn __attribute__((__noreturn__))
#define __cleanup(function) __attribute__((__cleanup__(function)))
#define __section(name) __attribute__((__section__(name)))
#define __no_kcsan __attribute__((__no_sanitize__("thread")))
#define __no_sanitize_thread __no_kcsan
#define __no_kcsan_or_inline __no_kcsan __maybe_unused

#define L1_CACHE_SHIFT 6
#define L1_CACHE_BYTES 64
#define SMP_CACHE_BYTES L1_CACHE_BYTES
#define ____cacheline_aligned __aligned(SMP_CACHE_BYTES)
#define ____cacheline_aligned_in_smp ____cacheline_aligned
#define ____cacheline_internodealigned_in_smp ____cacheline_aligned
#define __cacheline_aligned ____cacheline_aligned
#define __cacheline_aligned_in_smp ____cacheline_aligned

/* Hints for sparse, the linker or the optimiser. */
#define fallthrough
#define asmlinkage
#define notrace
#define __attribute_const__
#define __bitwise
#define __cold
#define __counted_by(member)
#define __deprecated
#define __exit
#define __force
#define __init
#define __initconst
#define __initdata
#define __iomem
#define __kernel
#define __must_check
#define __percpu
#define __printf(format, first)
#define __pure
#define __randomize_layout
#define __rcu
#define __read_mostly
#define __ro_after_init
#define __sched
#define __user
#define __visible
#define __acquires(lock)
#define __releases(lock)
#define __must_hold(lock)
#define __acquire(lock) ((void)0)
#define __release(lock) ((void)0)

#include <linux/compiler.h>

#endif
