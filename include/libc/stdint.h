#include <sys/cdefs.h>
#include_next <stdint.h>
