#ifndef _SNARL_LIBC_FEATURES_H
#define _SNARL_LIBC_FEATURES_H

#include_next <features.h>
#include <sys/cdefs.h>

#endif
