#ifndef SNARL_ASM_VDSO_PROCESSOR_H
#define SNARL_ASM_VDSO_PROCESSOR_H

#include <snarl.h>

#define cpu_relax() snarl_yield()

#endif
