#ifndef _SNARL_LINUX_CIRC_BUF_H
#define _SNARL_LINUX_CIRC_BUF_H

#include <linux/compiler.h>

struct circ_buf {
	char *buf;
	int head, tail;
};

#define CIRC_CNT(head, tail, size) (((head) - (tail)) & ((size) - 1))
#define CIRC_SPACE(head, tail, size) CIRC_CNT(tail, (head) + 1, size)
#define CIRC_CNT_TO_END(head, tail, size) \
	({ int __at = (tail), __n = CIRC_CNT(head, __at, size), __end = (size) - __at; __n < __end ? __n : __end; })
#define CIRC_SPACE_TO_END(head, tail, size) \
	({ int __at = (head), __n = CIRC_SPACE(__at, tail, size), __end = (size) - __at; __n < __end ? __n : __end; })

#endif
