#include <ctype.h>
#include <snarl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* `set` follows the `[`, and `end` is its `]`. */
static int in_set(const char *set, const char *end, char c)
{
	int negated = *set == '^';

	for (set += negated; set < end; set++) {
		char first = *set;

		if (set + 2 < end && set[1] == '-')
			set += 2;
		if (c >= first && c <= *set)
			return !negated;
	}
	return negated;
}

/* These two return how many characters they took, and store them unless `target` is null. */
static size_t scan_text(const char *at, size_t width, char style, const char *set, const char *set_end, char *target)
{
	size_t length = 0;

	while (length < width && at[length] &&
	       (style == 'c' || (style == 's' ? !isspace(at[length]) : in_set(set, set_end, at[length]))))
		length++;
	if (target && length) {
		memcpy(target, at, length);
		if (style != 'c')
			target[length] = 0;
	}
	return length;
}

static size_t scan_number(const char *at, size_t width, char style, int bytes, int longs, void *target)
{
	char field[72] = "", *end;

	memcpy(field, at, strnlen(at, width < sizeof(field) ? width : sizeof(field) - 1));
	if ((style | 0x20) >= 'e' && (style | 0x20) <= 'g') {
		double value = strtod(field, &end);

		if (target && end > field && longs)
			*(double *)target = value;
		else if (target && end > field)
			*(float *)target = value;
	} else {
		int base = style == 'i' ? 0 : style == 'o' ? 8 : style == 'd' || style == 'u' ? 10 : 16;
		unsigned long long value = strtoull(field, &end, base);

		if (target && end > field)
			memcpy(target, &value, bytes);
	}
	return end - field;
}

SNARL_LIB int vsscanf(const char *text, const char *format, va_list arguments)
{
	const char *at = text;
	int stored = 0;

	for (; *format; format++) {
		size_t width = 0, taken;
		int bytes = sizeof(int), longs = 0, skipped;
		const char *set;
		void *target;
		char style;

		if (isspace(*format)) {
			while (isspace(*at))
				at++;
			continue;
		}
		if (*format != '%' || *++format == '%') {
			if (*at != *format)
				return !stored && !*at ? EOF : stored;
			at++;
			continue;
		}
		format += skipped = *format == '*';
		while (isdigit(*format))
			width = width * 10 + *format++ - '0';
		for (; *format && strchr("hljzt", *format); format++)
			bytes = *format == 'h' ? bytes / 2 : *format == 'j' || (*format == 'l' && longs++) ? 8 : bytes;
		style = *format;
		set = format + 1;
		if (!style || (style == '[' && !(*set && (format = strchr(set + 1 + (*set == '^' && set[1]), ']')))))
			break;
		target = skipped ? NULL : va_arg(arguments, void *);
		if (style == 'n') {
			if (target)
				*(int *)target = at - text;
			continue;
		}
		while (style != 'c' && style != '[' && isspace(*at))
			at++;
		if (!*at)
			return stored ? stored : EOF;
		width = width ? width : style == 'c' ? 1 : __SIZE_MAX__;
		taken = strchr("cs[", style) ? scan_text(at, width, style, set, format, target) : scan_number(at, width, style, bytes, longs, target);
		if (!taken)
			break;
		at += taken;
		stored += !skipped;
	}
	return stored;
}

#define SCAN_REST(text, format) \
	va_list arguments; \
	va_start(arguments, format); \
	int stored = vsscanf(text, format, arguments); \
	va_end(arguments); \
	return stored

SNARL_LIB int sscanf(const char *text, const char *format, ...) { SCAN_REST(text, format); }
/* The name that glibc's headers leave in preprocessed programs. */
SNARL_LIB int __isoc99_sscanf(const char *text, const char *format, ...) { SCAN_REST(text, format); }
