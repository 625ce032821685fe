#include <linux/percpu.h>

SNARL_LIB char __snarl_per_cpu[SNARL_MAX_CPUS][__SNARL_PER_CPU_BYTES] __aligned(SMP_CACHE_BYTES);

/* Makes the section exist in a target that only allocates its per-CPU data. */
static __used __aligned(SMP_CACHE_BYTES) DEFINE_PER_CPU(char, anchor);

static __attribute__((constructor(101))) void copy_to_every_cpu(void)
{
	size_t size = __stop_snarl_per_cpu - __start_snarl_per_cpu;
	int cpu;

	if (size > __SNARL_PER_CPU_BYTES)
		snarl_fail("static per-CPU data is limited to 32 KiB; use alloc_percpu for large objects");
	for_each_possible_cpu(cpu)
		memcpy(__snarl_per_cpu[cpu], __start_snarl_per_cpu, size);
}
