/* What spin loops call on other processors. Clang knows neither name here, and takes each for a function. */
#include <snarl.h>

SNARL_LIB void __builtin_ia32_pause(void) { snarl_yield(); }
SNARL_LIB void __builtin_arm_yield(void) { snarl_yield(); }
