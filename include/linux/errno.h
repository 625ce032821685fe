#ifndef _SNARL_LINUX_ERRNO_H
#define _SNARL_LINUX_ERRNO_H

#include <linux/compiler.h>
#include <port/errno.h>

#define ERESTARTSYS 512
#define ERESTARTNOINTR 513
#define ERESTARTNOHAND 514
#define ENOIOCTLCMD 515
#define EPROBE_DEFER 517
#define ENOTSUPP 524
#define EIOCBQUEUED 529

#endif
