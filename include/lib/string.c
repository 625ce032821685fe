/* The string functions that most programs use. Every access goes through the machine. */
#include <snarl.h>
#include <stddef.h>

/* How much of a string the fuzzer is shown when a comparison fails. */
#define HINT_BYTES 32

SNARL_LIB void *memcpy(void *to, const void *from, size_t size) { return __builtin_memcpy(to, from, size); }
SNARL_LIB void *memmove(void *to, const void *from, size_t size) { return __builtin_memmove(to, from, size); }
SNARL_LIB void *memset(void *to, int byte, size_t size) { return __builtin_memset(to, byte, size); }

/* A block is one step, where a byte at a time would be many. */
SNARL_LIB int memcmp(const void *a, const void *b, size_t size)
{
	unsigned char left[64], right[64];

	snarl_compare_bytes(a, b, size);
	for (size_t done = 0; done < size; done += sizeof(left)) {
		size_t count = size - done < sizeof(left) ? size - done : sizeof(left);

		__builtin_memcpy(left, (const char *)a + done, count);
		__builtin_memcpy(right, (const char *)b + done, count);
		for (size_t i = 0; i < count; i++)
			if (left[i] != right[i])
				return left[i] - right[i];
	}
	return 0;
}

SNARL_LIB size_t strnlen(const char *text, size_t limit)
{
	size_t length = 0;

	while (length < limit && text[length])
		length++;
	return length;
}

SNARL_LIB size_t strlen(const char *text) { return strnlen(text, __SIZE_MAX__); }

SNARL_LIB int strncmp(const char *a, const char *b, size_t limit)
{
	for (size_t i = 0; i < limit; i++) {
		unsigned char left = a[i], right = b[i];

		if (left != right) {
			snarl_compare_bytes(a, b, limit < HINT_BYTES ? limit : HINT_BYTES);
			return left - right;
		}
		if (!left)
			break;
	}
	return 0;
}

SNARL_LIB int strcmp(const char *a, const char *b) { return strncmp(a, b, __SIZE_MAX__); }
SNARL_LIB char *strcpy(char *to, const char *from) { return __builtin_memcpy(to, from, strlen(from) + 1); }
SNARL_LIB char *strcat(char *to, const char *from) { strcpy(to + strlen(to), from); return to; }

SNARL_LIB char *strncpy(char *to, const char *from, size_t size)
{
	size_t length = strnlen(from, size);

	__builtin_memset(to + length, 0, size - length);
	return __builtin_memcpy(to, from, length);
}

SNARL_LIB void *memchr(const void *block, int byte, size_t size)
{
	for (const unsigned char *at = block; size--; at++)
		if (*at == (unsigned char)byte)
			return (void *)at;
	return NULL;
}

SNARL_LIB char *strchr(const char *text, int c)
{
	for (;; text++) {
		char here = *text;

		if (here == (char)c)
			return (char *)text;
		if (!here)
			return NULL;
	}
}
