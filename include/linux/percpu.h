/*
 * Per-CPU data. An allocation holds its copies in a row. A static variable is the pattern for a copy in each
 * CPU's area, which mirrors the bytes that end at `__snarl_per_cpu_end`; reports find its name that way.
 */
#ifndef _SNARL_LINUX_PERCPU_H
#define _SNARL_LINUX_PERCPU_H

#include <linux/slab.h>
#include <linux/smp.h>

#define __SNARL_PER_CPU_BYTES 32768
extern char __start_snarl_per_cpu[], __snarl_per_cpu_end;
extern char __snarl_per_cpu[SNARL_MAX_CPUS][__SNARL_PER_CPU_BYTES];

#define DEFINE_PER_CPU(type, name) __section("snarl_per_cpu") __typeof__(type) name
#define DECLARE_PER_CPU(type, name) extern __typeof__(type) name
#define DEFINE_PER_CPU_ALIGNED DEFINE_PER_CPU
#define DECLARE_PER_CPU_ALIGNED DECLARE_PER_CPU
#define DEFINE_PER_CPU_SHARED_ALIGNED DEFINE_PER_CPU
#define DECLARE_PER_CPU_SHARED_ALIGNED DECLARE_PER_CPU
#define DEFINE_PER_CPU_READ_MOSTLY DEFINE_PER_CPU
#define DECLARE_PER_CPU_READ_MOSTLY DECLARE_PER_CPU

SNARL_INLINE void *__snarl_cpu_copy(const volatile void *pointer, int cpu)
{
	uintptr_t to_end = (uintptr_t)&__snarl_per_cpu_end - (uintptr_t)pointer;

	if (to_end <= (uintptr_t)&__snarl_per_cpu_end - (uintptr_t)__start_snarl_per_cpu)
		return &__snarl_per_cpu[cpu][__SNARL_PER_CPU_BYTES - to_end];
	return (char *)pointer + cpu * (snarl_alloc_size(pointer) / nr_cpu_ids);
}

#define __alloc_percpu_gfp(size, align, flags) __snarl_kmalloc(size_mul(ALIGN(size, align), nr_cpu_ids), align, flags)
#define __alloc_percpu(size, align) __alloc_percpu_gfp(size, align, GFP_KERNEL)
#define alloc_percpu_gfp(type, flags) ((__typeof__(type) *)__alloc_percpu_gfp(sizeof(type), __alignof__(type), flags))
#define alloc_percpu(type) alloc_percpu_gfp(type, GFP_KERNEL)
#define free_percpu(pointer) kfree(pointer)

#define per_cpu_ptr(pointer, cpu) ((__typeof__(&*(pointer)))__snarl_cpu_copy(pointer, cpu))
#define per_cpu(x, cpu) (*per_cpu_ptr(&(x), cpu))
#define this_cpu_ptr(pointer) per_cpu_ptr(pointer, snarl_cpu())
#define raw_cpu_ptr(pointer) this_cpu_ptr(pointer)
#define get_cpu_ptr(pointer) per_cpu_ptr(pointer, get_cpu())
#define put_cpu_ptr(pointer) put_cpu()
#define get_cpu_var(x) (*get_cpu_ptr(&(x)))
#define put_cpu_var(x) put_cpu()

/* Both evaluate `action` with `__copy` pointing at this CPU's copy and `__value` holding the operand. */
#define __snarl_unguarded(x, value, action) \
	({ \
		__typeof_unqual__(x) __value = (value); \
		__auto_type __copy = this_cpu_ptr(&(x)); \
		action; \
	})
#define __snarl_irq_safe(x, value, action) \
	({ \
		__typeof_unqual__(x) __value = (value); \
		int __enabled = snarl_irq_set(0); \
		__auto_type __copy = __snarl_marked(this_cpu_ptr(&(x))); \
		__typeof_unqual__(x) __result = (action); \
		snarl_irq_set(__enabled); \
		__result; \
	})
#define __snarl_replace_if(condition) ({ __auto_type __was = *__copy; if (condition) *__copy = __value; __was; })

#define this_cpu_read(x) __snarl_irq_safe(x, 0, *__copy)
#define this_cpu_write(x, value) ((void)__snarl_irq_safe(x, value, *__copy = __value))
#define this_cpu_and(x, mask) ((void)__snarl_irq_safe(x, mask, *__copy &= __value))
#define this_cpu_or(x, mask) ((void)__snarl_irq_safe(x, mask, *__copy |= __value))
#define this_cpu_xchg(x, new) __snarl_irq_safe(x, new, __snarl_replace_if(true))
#define this_cpu_cmpxchg(x, old, new) __snarl_irq_safe(x, new, __snarl_replace_if(__was == (old)))
#define this_cpu_add_return(x, n) __snarl_irq_safe(x, n, *__copy += __value)
#define this_cpu_sub_return(x, n) __snarl_irq_safe(x, n, *__copy -= __value)
#define this_cpu_inc_return(x) this_cpu_add_return(x, 1)
#define this_cpu_dec_return(x) this_cpu_sub_return(x, 1)
#define this_cpu_add(x, n) ((void)this_cpu_add_return(x, n))
#define this_cpu_sub(x, n) ((void)this_cpu_sub_return(x, n))
#define this_cpu_inc(x) this_cpu_add(x, 1)
#define this_cpu_dec(x) this_cpu_sub(x, 1)

#define __this_cpu_read(x) __snarl_unguarded(x, 0, *__copy)
#define __this_cpu_write(x, value) ((void)__snarl_unguarded(x, value, *__copy = __value))
#define __this_cpu_and(x, mask) ((void)__snarl_unguarded(x, mask, *__copy &= __value))
#define __this_cpu_or(x, mask) ((void)__snarl_unguarded(x, mask, *__copy |= __value))
#define __this_cpu_xchg(x, new) __snarl_unguarded(x, new, __snarl_replace_if(true))
#define __this_cpu_cmpxchg(x, old, new) __snarl_unguarded(x, new, __snarl_replace_if(__was == (old)))
#define __this_cpu_add_return(x, n) __snarl_unguarded(x, n, *__copy += __value)
#define __this_cpu_sub_return(x, n) __snarl_unguarded(x, n, *__copy -= __value)
#define __this_cpu_inc_return(x) __this_cpu_add_return(x, 1)
#define __this_cpu_dec_return(x) __this_cpu_sub_return(x, 1)
#define __this_cpu_add(x, n) ((void)__this_cpu_add_return(x, n))
#define __this_cpu_sub(x, n) ((void)__this_cpu_sub_return(x, n))
#define __this_cpu_inc(x) __this_cpu_add(x, 1)
#define __this_cpu_dec(x) __this_cpu_sub(x, 1)

#define raw_cpu_read __this_cpu_read
#define raw_cpu_write __this_cpu_write
#define raw_cpu_add __this_cpu_add
#define raw_cpu_sub __this_cpu_sub
#define raw_cpu_inc __this_cpu_inc
#define raw_cpu_dec __this_cpu_dec

#endif
