#include <port/posix.h>

#define MAX_EXIT_HANDLERS 32

static void (*exit_handlers[MAX_EXIT_HANDLERS])(void);
static int exit_handler_count;

SNARL_LIB int atexit(void (*handler)(void))
{
	int full;

	snarl_after_main(__snarl_run_exit_handlers);
	snarl_lock(exit_handlers, PRIVATE_LOCK);
	if (!(full = exit_handler_count == MAX_EXIT_HANDLERS))
		exit_handlers[exit_handler_count++] = handler;
	snarl_unlock(exit_handlers, 0);
	return -full;
}

void __snarl_run_exit_handlers(void)
{
	for (;;) {
		void (*handler)(void);

		snarl_lock(exit_handlers, PRIVATE_LOCK);
		handler = exit_handler_count ? exit_handlers[--exit_handler_count] : NULL;
		snarl_unlock(exit_handlers, 0);
		if (!handler)
			return;
		handler();
	}
}
