/* Often included and not used. There are no other processes, so these have no definition. */
#ifndef _SNARL_LIBC_SYS_WAIT_H
#define _SNARL_LIBC_SYS_WAIT_H

#include <sys/types.h>

pid_t wait(int *status);
pid_t waitpid(pid_t process, int *status, int options);

#endif
