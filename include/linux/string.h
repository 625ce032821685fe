#ifndef _SNARL_LINUX_STRING_H
#define _SNARL_LINUX_STRING_H

#include <linux/errno.h>
#include <linux/gfp.h>

void *memcpy(void *to, const void *from, size_t size);
void *memmove(void *to, const void *from, size_t size);
void *memset(void *to, int byte, size_t size);
int memcmp(const void *a, const void *b, size_t size);
void *memchr(const void *block, int byte, size_t size);
size_t strlen(const char *text);
size_t strnlen(const char *text, size_t limit);
int strcmp(const char *a, const char *b);
int strncmp(const char *a, const char *b, size_t limit);
int strcasecmp(const char *a, const char *b);
int strncasecmp(const char *a, const char *b, size_t limit);
char *strcpy(char *to, const char *from);
char *strncpy(char *to, const char *from, size_t size);
size_t strlcpy(char *to, const char *from, size_t size);
char *strcat(char *to, const char *from);
char *strncat(char *to, const char *from, size_t limit);
size_t strlcat(char *to, const char *from, size_t size);
char *strchr(const char *text, int c);
char *strrchr(const char *text, int c);
char *strstr(const char *text, const char *part);
size_t strspn(const char *text, const char *accepted);
size_t strcspn(const char *text, const char *rejected);
char *strpbrk(const char *text, const char *wanted);
char *strsep(char **text, const char *separators);

#define memzero_explicit(block, size) ({ memset(block, 0, size); barrier(); })

SNARL_INLINE ssize_t strscpy(char *to, const char *from, size_t size)
{
	for (size_t i = 0; i < size; i++) {
		char c = from[i];

		to[i] = i + 1 < size ? c : 0;
		if (!c)
			return i;
	}
	return -E2BIG;
}

SNARL_INLINE void *kmemdup(const void *from, size_t size, gfp_t flags)
{
	void *copy = __snarl_kmalloc(size, 0, flags);

	return copy && size ? memcpy(copy, from, size) : copy;
}

SNARL_INLINE char *kstrndup(const char *text, size_t limit, gfp_t flags)
{
	size_t length = text ? strnlen(text, limit) : 0;
	char *copy = text ? __snarl_kmalloc(length + 1, 0, flags) : NULL;

	return copy ? memcpy(copy, text, length) : NULL;
}
#define kstrdup(text, flags) kstrndup(text, __SIZE_MAX__, flags)

#endif
