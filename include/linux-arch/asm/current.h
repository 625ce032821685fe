#ifndef SNARL_ASM_CURRENT_H
#define SNARL_ASM_CURRENT_H

struct task_struct;

struct task_struct *__snarl_current(void) __attribute__((__const__));
#define get_current() __snarl_current()
#define current get_current()

#endif
