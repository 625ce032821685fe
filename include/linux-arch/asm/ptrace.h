#ifndef SNARL_ASM_PTRACE_H
#define SNARL_ASM_PTRACE_H

struct pt_regs {
	unsigned long pc;
	unsigned long sp;
};

#define user_mode(regs) 0
#define instruction_pointer(regs) ((regs)->pc)
#define user_stack_pointer(regs) ((regs)->sp)
#define profile_pc instruction_pointer

#endif
