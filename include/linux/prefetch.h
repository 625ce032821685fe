#include <linux/compiler.h>

#define prefetch(address) ((void)(address))
#define prefetchw(address) ((void)(address))
