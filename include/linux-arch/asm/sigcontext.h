#ifndef SNARL_ASM_SIGCONTEXT_H
#define SNARL_ASM_SIGCONTEXT_H

struct sigcontext {};

#endif
