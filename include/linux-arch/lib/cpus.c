/* The CPU masks and per-CPU memory. */
#include <linux/cpumask.h>
#include <linux/percpu.h>

SNARL_LIB char __snarl_per_cpu_area[SNARL_MAX_CPUS][SNARL_PER_CPU_BYTES] __aligned(4096);
SNARL_LIB unsigned int nr_cpu_ids;
SNARL_LIB atomic_t __num_online_cpus;
SNARL_LIB struct cpumask __cpu_possible_mask;
SNARL_LIB struct cpumask __cpu_online_mask;
SNARL_LIB struct cpumask __cpu_present_mask;
SNARL_LIB struct cpumask __cpu_active_mask;

/* So that the section exists in a target with no per-CPU variable. */
static DEFINE_PER_CPU(char, first_variable);
static unsigned long per_cpu_used;

__attribute__((__constructor__(101))) static void bring_up_cpus(void)
{
	int count = snarl_cpu_count();
	struct cpumask all = { { ~0UL >> (BITS_PER_LONG - count) } };

	nr_cpu_ids = count;
	atomic_set(&__num_online_cpus, count);
	__cpu_possible_mask = __cpu_online_mask = __cpu_present_mask = __cpu_active_mask = all;
	per_cpu_used = __stop_snarl_percpu - __start_snarl_percpu;
	if (per_cpu_used > SNARL_PER_CPU_BYTES)
		snarl_fail("the per-CPU variables take more than the 32 KB that Snarl has for them");
	for (int cpu = 0; cpu < count; cpu++)
		memcpy(__snarl_per_cpu_area[cpu], __start_snarl_percpu, per_cpu_used);
}

/* Nothing is reused within an execution, so it is always zero. */
SNARL_LIB void __percpu *__alloc_percpu_gfp(size_t size, size_t align, gfp_t flags)
{
	unsigned long start;

	if (size > SNARL_PER_CPU_BYTES)
		return NULL;
	start = ALIGN(__atomic_fetch_add(&per_cpu_used, size + align, __ATOMIC_RELAXED), align);
	return start + size > SNARL_PER_CPU_BYTES ? NULL : RELOC_HIDE(&__start_snarl_percpu[0], start);
}

SNARL_LIB void __percpu *__alloc_percpu(size_t size, size_t align)
{
	snarl_might_sleep();
	return __alloc_percpu_gfp(size, align, 0);
}

SNARL_LIB void free_percpu(void __percpu *variable) {}

/* CPUs never come or go. */
SNARL_LIB int __cpuhp_setup_state(int state, const char *name, bool invoke, void *up, void *down, bool multi) { return 0; }
