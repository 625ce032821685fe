/* The calls that syscall() knows, with the numbers of 32-bit x86. */
#ifndef _SNARL_LIBC_SYS_SYSCALL_H
#define _SNARL_LIBC_SYS_SYSCALL_H

#define __NR_gettid 224
#define __NR_futex 240
#define SYS_gettid __NR_gettid
#define SYS_futex __NR_futex

#endif
