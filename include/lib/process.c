/* The process's surroundings: no environment, no files, no signals. */
#include <port/posix.h>
#include <port/print.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#define PAGE 4096

SNARL_LIB char *getenv(const char *name) { return NULL; }
SNARL_LIB int prctl(int option, ...) { return 0; }
SNARL_LIB int getrusage(int who, struct rusage *usage) { memset(usage, 0, sizeof(*usage)); return 0; }
SNARL_LIB pid_t getpid(void) { return 4242; }
SNARL_LIB pid_t gettid(void) { return snarl_self(); }
SNARL_LIB int getpagesize(void) { return PAGE; }
SNARL_LIB int isatty(int descriptor) { return 0; }
SNARL_LIB int close(int descriptor) { return (unsigned)descriptor <= STDERR_FILENO ? 0 : fail_with(EBADF); }
SNARL_LIB ssize_t read(int descriptor, void *bytes, size_t size) { return descriptor == STDIN_FILENO ? 0 : fail_with(EBADF); }

SNARL_LIB ssize_t write(int descriptor, const void *bytes, size_t size)
{
	if (descriptor != STDOUT_FILENO && descriptor != STDERR_FILENO)
		return fail_with(EBADF);
	__snarl_print("%.*s", size, bytes);
	return size;
}

SNARL_LIB long sysconf(int name)
{
	if (name == _SC_NPROCESSORS_ONLN || name == _SC_NPROCESSORS_CONF)
		return get_nprocs();
	return name == _SC_PAGESIZE ? PAGE : fail_with(EINVAL);
}

SNARL_LIB void *mmap(void *hint, size_t size, int protection, int flags, int descriptor, off_t offset)
{
	size_t rounded = (size + PAGE - 1) & -PAGE;

	if (!(flags & MAP_ANONYMOUS) || !rounded)
		return (void *)fail_with(EINVAL);
	return snarl_alloc(rounded, PAGE, SNARL_ALLOC_MAY_FAIL) ?: (void *)fail_with(ENOMEM);
}

/* Part of a mapping stays where it is. */
SNARL_LIB int munmap(void *mapping, size_t size)
{
	if (((size + PAGE - 1) & -PAGE) >= snarl_alloc_size(mapping))
		snarl_free(mapping);
	return 0;
}

SNARL_LIB unsigned alarm(unsigned seconds) { return 0; }
