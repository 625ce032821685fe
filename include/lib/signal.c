/* No signal is ever delivered, so handlers and masks are forgotten. */
#include <signal.h>
#include <snarl.h>

SNARL_LIB sighandler_t signal(int number, sighandler_t handler) { return SIG_DFL; }
SNARL_LIB int sigaction(int number, const struct sigaction *action, struct sigaction *old) { return 0; }
SNARL_LIB int sigemptyset(sigset_t *set) { return 0; }
SNARL_LIB int sigfillset(sigset_t *set) { return 0; }
SNARL_LIB int sigaddset(sigset_t *set, int number) { return 0; }
SNARL_LIB int sigdelset(sigset_t *set, int number) { return 0; }
SNARL_LIB int sigprocmask(int how, const sigset_t *set, sigset_t *old) { return 0; }
SNARL_LIB int pthread_sigmask(int how, const sigset_t *set, sigset_t *old) { return 0; }
