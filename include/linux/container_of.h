#ifndef _SNARL_LINUX_CONTAINER_OF_H
#define _SNARL_LINUX_CONTAINER_OF_H

#include <linux/compiler.h>

#define container_of(pointer, type, member) ((type *)((char *)(pointer) - offsetof(type, member)))
#define typeof_member(type, member) __typeof__(((type *)0)->member)
#define sizeof_field(type, member) sizeof(((type *)0)->member)
#define offsetofend(type, member) (offsetof(type, member) + sizeof_field(type, member))
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

#endif
