/* Formatting into memory. Fractions are rounded from about 17 significant digits. */
#include <ctype.h>
#include <snarl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#define MAX_PRECISION 40

struct output {
	char *text;
	size_t size, length;
};

struct conversion {
	int left, zero, alternate, width, precision, bytes;
	const char *plus;
};

SNARL_INLINE size_t room_for(struct output *out, size_t count)
{
	size_t room = out->length + 1 < out->size ? out->size - out->length - 1 : 0;

	return count < room ? count : room;
}

SNARL_INLINE void put(struct output *out, const char *text, size_t count)
{
	if (room_for(out, count))
		memcpy(out->text + out->length, text, room_for(out, count));
	out->length += count;
}

SNARL_INLINE void repeat(struct output *out, char c, int count)
{
	if (count <= 0)
		return;
	if (room_for(out, count))
		memset(out->text + out->length, c, room_for(out, count));
	out->length += count;
}

/* Writes backwards from `end`, and returns the start. */
static char *digits_before(char *end, unsigned long long n, unsigned base, char letter, int least)
{
	for (; n || least > 0; n /= base, least--)
		*--end = n % base < 10 ? '0' + n % base : letter + n % base - 10;
	return end;
}

static char *fixed_before(char *end, double x, int precision)
{
	int known = precision < 17 ? precision : 17, zeros = 0;
	double scale = 1, whole = __builtin_floor(x), fraction;

	for (int i = 0; i < known; i++)
		scale *= 10;
	fraction = __builtin_rint((x - whole) * scale);
	if (!precision)
		whole = __builtin_rint(x);
	else if (fraction >= scale)
		whole++, fraction = 0;
	if (precision) {
		end = digits_before(digits_before(end, 0, 10, 0, precision - known), fraction, 10, 0, known);
		*--end = '.';
	}
	for (; whole >= 1e19; whole /= 10)
		zeros++;
	return digits_before(digits_before(end, 0, 10, 0, zeros), whole, 10, 0, 1);
}

/* Writes %f, %e or %g backwards from `*end`, which %g may move. */
static char *real_before(char **end, double x, char style, int precision)
{
	int exponent = 0, general = (style | 0x20) == 'g';
	double mantissa = x, half = 0.5;
	char *stop = *end, *start, *last;

	if ((style | 0x20) == 'f')
		return fixed_before(stop, x, precision);
	precision -= general && precision;
	for (int i = 0; i < precision; i++)
		half /= 10;
	for (; mantissa && mantissa < 1; mantissa *= 10)
		exponent--;
	for (; mantissa + half >= 10; mantissa /= 10)
		exponent++;
	if (general && exponent >= -4 && exponent <= precision) {
		precision -= exponent;
		mantissa = x;
	} else {
		stop = digits_before(stop, exponent < 0 ? -exponent : exponent, 10, 0, 2);
		*--stop = exponent < 0 ? '-' : '+';
		*--stop = isupper(style) ? 'E' : 'e';
	}
	start = fixed_before(stop, mantissa, precision);
	if (general && precision) {
		for (last = stop; last[-1] == '0';)
			last--;
		last -= last[-1] == '.';
		memmove(last, stop, *end - stop);
		*end -= stop - last;
	}
	return start;
}

SNARL_INLINE int read_count(const char **at, va_list *arguments)
{
	int count = 0;

	if (**at == '*')
		return ++*at, va_arg(*arguments, int);
	while (isdigit(**at))
		count = count * 10 + *(*at)++ - '0';
	return count;
}

SNARL_INLINE struct conversion read_conversion(const char **at, va_list *arguments)
{
	struct conversion how = { .precision = -1, .bytes = sizeof(int), .plus = "" };

	for (char c; (c = **at) == '-' || c == '0' || c == '#' || c == '+' || c == ' ' || c == '\''; ++*at) {
		how.left |= c == '-';
		how.zero |= c == '0';
		how.alternate |= c == '#';
		how.plus = c == '+' ? "+" : c == ' ' && !*how.plus ? " " : how.plus;
	}
	if ((how.width = read_count(at, arguments)) < 0)
		how.left = 1, how.width = -how.width;
	if (**at == '.')
		++*at, how.precision = read_count(at, arguments);
	for (char c; (c = **at) == 'h' || c == 'l' || c == 'j' || c == 'z' || c == 't' || c == 'L'; ++*at)
		how.bytes = c == 'h' ? how.bytes / 2 : c == 'L' ? 16 : c == 'j' || (c == 'l' && (*at)[1] == 'l') ? 8 : how.bytes;
	return how;
}

SNARL_INLINE void convert(struct output *out, char style, struct conversion how, va_list *arguments)
{
	char buffer[320 + MAX_PRECISION], *end = buffer + sizeof(buffer), *start = end;
	const char *prefix = "";
	int zeros = 0, padding;

	if (style == 's') {
		start = va_arg(*arguments, char *) ?: "(null)";
		end = start + strnlen(start, how.precision < 0 ? __SIZE_MAX__ : how.precision);
	} else if (style == 'c' || style == '%') {
		*--start = style == 'c' ? va_arg(*arguments, int) : '%';
	} else if ((style | 0x20) >= 'e' && (style | 0x20) <= 'g') {
		double x = how.bytes == 16 ? va_arg(*arguments, long double) : va_arg(*arguments, double);
		int precision = how.precision < 0 ? 6 : how.precision < MAX_PRECISION ? how.precision : MAX_PRECISION;

		prefix = x == x && __builtin_signbit(x) ? "-" : how.plus;
		if (__builtin_isfinite(x))
			start = real_before(&end, __builtin_fabs(x), style, precision);
		else
			start = x == x ? "inf" : "nan", end = start + 3;
	} else {
		int unused_bits = how.bytes < 8 ? 64 - 8 * how.bytes : 0, hex = (style | 0x20) == 'x' || style == 'p';
		unsigned long long n = (how.bytes >= 8 ? va_arg(*arguments, long long) : va_arg(*arguments, int)) * (1ULL << unused_bits);

		if (style == 'd' || style == 'i') {
			prefix = (long long)n < 0 ? "-" : how.plus;
			n = (long long)n < 0 ? -n : n;
		} else if (style == 'p' || (how.alternate && n)) {
			prefix = style == 'X' ? "0X" : hex ? "0x" : style == 'o' ? "0" : "";
		}
		start = digits_before(end, n >> unused_bits, hex ? 16 : style == 'o' ? 8 : 10, style == 'X' ? 'A' : 'a', how.precision != 0);
		zeros = how.precision > end - start ? how.precision - (end - start) : 0;
		how.zero &= how.precision < 0;
	}
	padding = how.width - strlen(prefix) - zeros - (end - start);
	if (how.zero && !how.left && padding > 0)
		zeros += padding, padding = 0;
	repeat(out, ' ', how.left ? 0 : padding);
	put(out, prefix, strlen(prefix));
	repeat(out, '0', zeros);
	put(out, start, end - start);
	repeat(out, ' ', how.left ? padding : 0);
}

SNARL_LIB int vsnprintf(char *text, size_t size, const char *format, va_list arguments)
{
	struct output out = { text, size, 0 };

	for (;;) {
		const char *literal = format;
		struct conversion how;

		while (*format && *format != '%')
			format++;
		put(&out, literal, format - literal);
		if (!*format++)
			break;
		how = read_conversion(&format, &arguments);
		if (*format)
			convert(&out, *format++, how, &arguments);
	}
	if (size)
		text[out.length < size ? out.length : size - 1] = 0;
	return out.length;
}

SNARL_LIB int vasprintf(char **result, const char *format, va_list arguments)
{
	va_list again;
	int length;

	va_copy(again, arguments);
	length = vsnprintf(NULL, 0, format, again);
	va_end(again);
	*result = malloc(length + 1);
	return *result ? vsnprintf(*result, length + 1, format, arguments) : -1;
}

#define WITH_ARGUMENTS(call) ({ va_list arguments; va_start(arguments, format); int length = call; va_end(arguments); length; })

SNARL_LIB int vsprintf(char *text, const char *format, va_list arguments) { return vsnprintf(text, __INT_MAX__, format, arguments); }
SNARL_LIB int sprintf(char *text, const char *format, ...) { return WITH_ARGUMENTS(vsprintf(text, format, arguments)); }
SNARL_LIB int snprintf(char *text, size_t size, const char *format, ...) { return WITH_ARGUMENTS(vsnprintf(text, size, format, arguments)); }
SNARL_LIB int asprintf(char **result, const char *format, ...) { return WITH_ARGUMENTS(vasprintf(result, format, arguments)); }

/* Linux's: the length that was written, not the one that was wanted. */
SNARL_LIB int scnprintf(char *text, size_t size, const char *format, ...)
{
	size_t wanted = WITH_ARGUMENTS(vsnprintf(text, size, format, arguments));

	return wanted < size ? wanted : size - (size > 0);
}
