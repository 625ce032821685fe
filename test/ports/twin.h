/*
 * TWIN(name, "kind|kind", "title pattern"[, "options"]) declares a mistake that `if (name)` makes, and
 * what must be reported for it. A test switches one on by keeping its SNARL_INIT and dropping the others.
 */
#include <snarl.h>

#define TWIN(name, ...)                            \
	static int name;                           \
	static void twin_##name(void) { name = 1; } \
	SNARL_INIT(twin_##name)
