/* Named semaphores, which programs use to run on macOS too. Each lasts until the execution ends. */
#include <fcntl.h>
#include <port/posix.h>
#include <semaphore.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static struct named {
	sem_t semaphore;
	struct named *next;
	char name[];
} *names;

static struct named **link_to(const char *name)
{
	struct named **link = &names;

	while (*link && strcmp((*link)->name, name))
		link = &(*link)->next;
	return link;
}

static sem_t *open_locked(const char *name, int flags, unsigned count)
{
	struct named **link = link_to(name), *named = *link;

	if (named && (flags & O_CREAT) && (flags & O_EXCL))
		return errno = EEXIST, SEM_FAILED;
	if (named)
		return &named->semaphore;
	if (!(flags & O_CREAT))
		return errno = ENOENT, SEM_FAILED;
	if (!(named = calloc(1, sizeof(*named) + strlen(name) + 1)) || sem_init(&named->semaphore, 0, count))
		return SEM_FAILED;
	strcpy(named->name, name);
	*link = named;
	return &named->semaphore;
}

SNARL_LIB sem_t *sem_open(const char *name, int flags, ...)
{
	unsigned count = 0;
	sem_t *semaphore;

	if (flags & O_CREAT) {
		va_list arguments;

		va_start(arguments, flags);
		va_arg(arguments, mode_t);
		count = va_arg(arguments, unsigned);
		va_end(arguments);
	}
	snarl_lock(&names, PRIVATE_LOCK);
	semaphore = open_locked(name, flags, count);
	snarl_unlock(&names, 0);
	return semaphore;
}

SNARL_LIB int sem_close(sem_t *semaphore) { return 0; }

SNARL_LIB int sem_unlink(const char *name)
{
	struct named **link, *named;

	snarl_lock(&names, PRIVATE_LOCK);
	link = link_to(name);
	if ((named = *link))
		*link = named->next;
	snarl_unlock(&names, 0);
	return named ? 0 : fail_with(ENOENT);
}
