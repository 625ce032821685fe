#ifndef SNARL_ASM_PROCESSOR_H
#define SNARL_ASM_PROCESSOR_H

#include <asm/ptrace.h>
#include <asm/vdso/processor.h>

#define TASK_SIZE 0x80000000UL
#define TASK_UNMAPPED_BASE 0
#define STACK_TOP TASK_SIZE
#define STACK_TOP_MAX TASK_SIZE

struct thread_struct {};
#define INIT_THREAD {}
#define task_pt_regs(task) ((struct pt_regs *)0)
#define KSTK_EIP(task) 0
#define KSTK_ESP(task) 0

#endif
