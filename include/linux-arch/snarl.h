/* The folder above is not searched in a kernel build, since its own linux/ would hide the tree's. */
#include "../snarl.h"
