#ifndef SNARL_ASM_DELAY_H
#define SNARL_ASM_DELAY_H

#include <snarl.h>

/* A busy wait only lets the other CPUs get ahead. */
#define udelay(microseconds) ((void)(microseconds), snarl_yield())
#define ndelay udelay

#endif
