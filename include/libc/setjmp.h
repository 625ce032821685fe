/* A thread's stack cannot be cut back, so longjmp has no definition: a program that can reach it does not build. */
#ifndef _SNARL_LIBC_SETJMP_H
#define _SNARL_LIBC_SETJMP_H

typedef int jmp_buf[1], sigjmp_buf[1];

#define setjmp(buffer) ((void)(buffer), 0)
#define sigsetjmp(buffer, mask) setjmp(buffer)
void longjmp(jmp_buf buffer, int value) __attribute__((__noreturn__));
void siglongjmp(sigjmp_buf buffer, int value) __attribute__((__noreturn__));

#endif
