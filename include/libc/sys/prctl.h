/* Every request is accepted and has no effect. */
#ifndef _SNARL_LIBC_SYS_PRCTL_H
#define _SNARL_LIBC_SYS_PRCTL_H

#define PR_SET_NAME 15

int prctl(int option, ...);

#endif
