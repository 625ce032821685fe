/* Only the shapes: the machine keeps the state of a lock. */
#ifndef SNARL_ASM_SPINLOCK_TYPES_H
#define SNARL_ASM_SPINLOCK_TYPES_H

#include <asm/byteorder.h>
#include <asm-generic/qspinlock_types.h>
#include <asm-generic/qrwlock_types.h>

#endif
