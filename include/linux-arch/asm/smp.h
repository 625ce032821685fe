#ifndef SNARL_ASM_SMP_H
#define SNARL_ASM_SMP_H

#include <snarl.h>

#define raw_smp_processor_id() snarl_cpu()

#endif
