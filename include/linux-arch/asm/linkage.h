#ifndef SNARL_ASM_LINKAGE_H
#define SNARL_ASM_LINKAGE_H

/* Code has no addresses in WebAssembly. */
#define _THIS_IP_ 0UL

#endif
