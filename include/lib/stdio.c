/* Streams. Output is formatted only on replay, so its length is unknown here; input is empty; there are no files. */
#include <errno.h>
#include <port/print.h>
#include <stdarg.h>
#include <stdio.h>

#undef stdin
#undef stdout
#undef stderr

/* Neither an error nor "nothing was written". */
#define SOME_LENGTH 1

#define PRINT_REST(format) \
	va_list arguments; \
	va_start(arguments, format); \
	snarl_vprint(format, arguments); \
	va_end(arguments); \
	return SOME_LENGTH

static int streams[3];

SNARL_LIB FILE *const stdin = (FILE *)&streams[0];
SNARL_LIB FILE *const stdout = (FILE *)&streams[1];
SNARL_LIB FILE *const stderr = (FILE *)&streams[2];

SNARL_LIB int printf(const char *format, ...) { PRINT_REST(format); }
SNARL_LIB int fprintf(FILE *stream, const char *format, ...) { PRINT_REST(format); }
SNARL_LIB int dprintf(int descriptor, const char *format, ...) { PRINT_REST(format); }
SNARL_LIB int vprintf(const char *format, va_list arguments) { snarl_vprint(format, arguments); return SOME_LENGTH; }
SNARL_LIB int vfprintf(FILE *stream, const char *format, va_list arguments) { return vprintf(format, arguments); }
SNARL_LIB int puts(const char *text) { __snarl_print("%s\n", text); return SOME_LENGTH; }
SNARL_LIB int fputs(const char *text, FILE *stream) { __snarl_print("%s", text); return SOME_LENGTH; }
SNARL_LIB int putchar(int c) { __snarl_print("%c", c); return (unsigned char)c; }
SNARL_LIB int putc(int c, FILE *stream) { return putchar(c); }
SNARL_LIB int fputc(int c, FILE *stream) { return putchar(c); }
SNARL_LIB size_t fwrite(const void *bytes, size_t size, size_t count, FILE *stream) { __snarl_print("%.*s", size * count, bytes); return count; }
SNARL_LIB void perror(const char *what) { __snarl_print("%s: error %d\n", what ? what : "", errno); }

SNARL_LIB int getchar(void) { return EOF; }
SNARL_LIB int getc(FILE *stream) { return EOF; }
SNARL_LIB int fgetc(FILE *stream) { return EOF; }
SNARL_LIB char *fgets(char *line, int size, FILE *stream) { return NULL; }
SNARL_LIB ssize_t getline(char **line, size_t *size, FILE *stream) { return -1; }
SNARL_LIB size_t fread(void *bytes, size_t size, size_t count, FILE *stream) { return 0; }
SNARL_LIB int scanf(const char *format, ...) { return EOF; }
SNARL_LIB int fscanf(FILE *stream, const char *format, ...) { return EOF; }
SNARL_LIB int feof(FILE *stream) { return stream == stdin; }
SNARL_LIB int ferror(FILE *stream) { return 0; }

SNARL_LIB FILE *fopen(const char *path, const char *mode) { errno = ENOENT; return NULL; }
SNARL_LIB int fclose(FILE *stream) { return 0; }
SNARL_LIB int fflush(FILE *stream) { return 0; }
SNARL_LIB int fileno(FILE *stream) { return (int *)stream - streams; }
SNARL_LIB int setvbuf(FILE *stream, char *buffer, int mode, size_t size) { return 0; }
SNARL_LIB void setbuf(FILE *stream, char *buffer) {}
SNARL_LIB void setlinebuf(FILE *stream) {}
SNARL_LIB void flockfile(FILE *stream) { snarl_lock(stream, SNARL_LOCK_OWN_CLASS | SNARL_LOCK_RECURSIVE); }
SNARL_LIB void funlockfile(FILE *stream) { snarl_unlock(stream, 0); }
