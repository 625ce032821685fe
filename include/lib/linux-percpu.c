#include <linux/percpu.h>

SNARL_LIB char __snarl_per_cpu[SNARL_MAX_CPUS][__SNARL_PER_CPU_BYTES] __aligned(SMP_CACHE_BYTES);

/* The last in its section, because the library is linked after the target. */
SNARL_LIB char __snarl_per_cpu_end __aligned(SMP_CACHE_BYTES) __section("snarl_per_cpu");

static __attribute__((constructor(101))) void copy_to_every_cpu(void)
{
	size_t size = &__snarl_per_cpu_end - __start_snarl_per_cpu;
	int cpu;

	if (size > __SNARL_PER_CPU_BYTES)
		snarl_fail("static per-CPU data is limited to 32 KiB; use alloc_percpu for large objects");
	for_each_possible_cpu(cpu)
		memcpy(__snarl_cpu_copy(__start_snarl_per_cpu, cpu), __start_snarl_per_cpu, size);
}
