#ifndef SNARL_ASM_PERCPU_H
#define SNARL_ASM_PERCPU_H

#include <snarl.h>

/* The linker gathers the per-CPU variables, and each CPU gets a copy at the start of its part of the area. */
#define PER_CPU_BASE_SECTION "snarl_percpu"
#define SNARL_PER_CPU_BYTES 32768

extern char __start_snarl_percpu[], __stop_snarl_percpu[];
extern char __snarl_per_cpu_area[SNARL_MAX_CPUS][SNARL_PER_CPU_BYTES];

#define per_cpu_offset(cpu) ((unsigned long)__snarl_per_cpu_area[cpu] - (unsigned long)__start_snarl_percpu)
#define __per_cpu_offset per_cpu_offset

#include <asm-generic/percpu.h>

/* One instruction on the common architectures, so another CPU that sums the counters does not race with it. */
#undef raw_cpu_generic_to_op
#define raw_cpu_generic_to_op(variable, value, op)                                        \
	do {                                                                              \
		*(volatile typeof(variable) *)raw_cpu_ptr(&(variable)) op value;          \
	} while (0)

#endif
