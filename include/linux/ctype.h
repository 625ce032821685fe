#include <ctype.h>
#include <linux/compiler.h>
