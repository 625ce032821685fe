/* All bugs by default, none with -D FIXED, and one alone with -D ONLY=<name>. */
#include <snarl.h>

#include "bugs.h"

const _Bool planted_bugs[NR_BUGS] = {
#if defined(FIXED)
	0
#elif defined(ONLY)
	[SNARL_PASTE(BUG_, ONLY)] = 1
#else
	[0 ... NR_BUGS - 1] = 1
#endif
};
