/* The rest of <string.h> and <strings.h>. */
#include <ctype.h>
#include <errno.h>
#include <snarl.h>
#include <stdlib.h>
#include <string.h>

SNARL_LIB int bcmp(const void *a, const void *b, size_t size) { return memcmp(a, b, size); }
SNARL_LIB void bcopy(const void *from, void *to, size_t size) { memmove(to, from, size); }
SNARL_LIB void bzero(void *block, size_t size) { memset(block, 0, size); }
SNARL_LIB void explicit_bzero(void *block, size_t size) { memset(block, 0, size); }
SNARL_LIB void *mempcpy(void *to, const void *from, size_t size) { return (char *)memcpy(to, from, size) + size; }
SNARL_LIB char *stpcpy(char *to, const char *from) { return (char *)mempcpy(to, from, strlen(from) + 1) - 1; }
SNARL_LIB int strcoll(const char *a, const char *b) { return strcmp(a, b); }
SNARL_LIB int strcasecmp(const char *a, const char *b) { return strncasecmp(a, b, __SIZE_MAX__); }
SNARL_LIB char *strdup(const char *text) { return strndup(text, __SIZE_MAX__); }
SNARL_LIB int ffs(int bits) { return bits ? __builtin_ctz(bits) + 1 : 0; }

SNARL_LIB char *strndup(const char *text, size_t limit)
{
	size_t length = strnlen(text, limit);
	char *copy = malloc(length + 1);

	if (copy)
		*(char *)mempcpy(copy, text, length) = 0;
	return copy;
}

SNARL_LIB int strncasecmp(const char *a, const char *b, size_t limit)
{
	for (; limit--; a++, b++) {
		int left = tolower((unsigned char)*a), right = tolower((unsigned char)*b);

		if (left != right || !left)
			return left - right;
	}
	return 0;
}

SNARL_LIB char *strncat(char *to, const char *from, size_t limit)
{
	*(char *)mempcpy(to + strlen(to), from, strnlen(from, limit)) = 0;
	return to;
}

SNARL_LIB size_t strlcpy(char *to, const char *from, size_t size)
{
	size_t length = strlen(from);

	if (size)
		*(char *)mempcpy(to, from, length < size ? length : size - 1) = 0;
	return length;
}

SNARL_LIB size_t strlcat(char *to, const char *from, size_t size)
{
	size_t length = strnlen(to, size);

	return length + strlcpy(to + length, from, size - length);
}

SNARL_LIB void *memrchr(const void *block, int byte, size_t size)
{
	while (size--)
		if (((const unsigned char *)block)[size] == (unsigned char)byte)
			return (char *)block + size;
	return NULL;
}

SNARL_LIB char *strrchr(const char *text, int c) { return memrchr(text, c, strlen(text) + 1); }

SNARL_LIB char *strstr(const char *text, const char *part)
{
	size_t length = strlen(part);

	for (; strncmp(text, part, length); text++)
		if (!*text)
			return NULL;
	return (char *)text;
}

static size_t span(const char *text, const char *set, int inside)
{
	size_t length = 0;

	while (text[length] && (strchr(set, text[length]) != NULL) == inside)
		length++;
	return length;
}

SNARL_LIB size_t strspn(const char *text, const char *accepted) { return span(text, accepted, 1); }
SNARL_LIB size_t strcspn(const char *text, const char *rejected) { return span(text, rejected, 0); }

SNARL_LIB char *strpbrk(const char *text, const char *wanted)
{
	text += strcspn(text, wanted);
	return *text ? (char *)text : NULL;
}

SNARL_LIB char *strsep(char **rest, const char *separators)
{
	char *token = *rest, *end = token ? strpbrk(token, separators) : NULL;

	if (end)
		*end++ = 0;
	*rest = end;
	return token;
}

SNARL_LIB char *strtok_r(char *text, const char *separators, char **rest)
{
	if (!text && !(text = *rest))
		return NULL;
	*rest = text += strspn(text, separators);
	return *text ? strsep(rest, separators) : NULL;
}

/* Its state is shared, as everywhere: two threads that use it do race. */
SNARL_LIB char *strtok(char *text, const char *separators)
{
	static char *rest;

	return strtok_r(text, separators, &rest);
}

SNARL_LIB char *strerror(int error)
{
	switch (error) {
	case 0: return "Success";
	case EPERM: return "Operation not permitted";
	case ENOENT: return "No such file or directory";
	case EINTR: return "Interrupted system call";
	case EBADF: return "Bad file descriptor";
	case EAGAIN: return "Resource temporarily unavailable";
	case ENOMEM: return "Cannot allocate memory";
	case EBUSY: return "Device or resource busy";
	case EINVAL: return "Invalid argument";
	case ERANGE: return "Numerical result out of range";
	case EDEADLK: return "Resource deadlock avoided";
	case ETIMEDOUT: return "Connection timed out";
	default: return "Unknown error";
	}
}

SNARL_LIB int strerror_r(int error, char *text, size_t size) { return strlcpy(text, strerror(error), size) < size ? 0 : ERANGE; }
