/* Text to numbers. */
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <snarl.h>
#include <stdlib.h>

struct integer {
	unsigned long long magnitude;
	int negative, overflowed;
};

SNARL_INLINE unsigned digit_value(int c) { return isdigit(c) ? c - '0' : isalpha(c) ? (c | 0x20) - 'a' + 10 : UINT_MAX; }

SNARL_INLINE const char *skip_sign(const char *at, int *negative)
{
	while (isspace(*at))
		at++;
	*negative = *at == '-';
	return at + (*at == '-' || *at == '+');
}

SNARL_INLINE struct integer read_integer(const char *text, char **end, unsigned base)
{
	struct integer n = { 0 };
	const char *at = skip_sign(text, &n.negative), *first;

	if ((base == 0 || base == 16) && at[0] == '0' && (at[1] | 0x20) == 'x' && digit_value(at[2]) < 16) {
		base = 16;
		at += 2;
	} else if (base == 0) {
		base = *at == '0' ? 8 : 10;
	}
	first = at;
	for (unsigned digit; (digit = digit_value(*at)) < base; at++) {
		n.overflowed |= n.magnitude > (ULLONG_MAX - digit) / base;
		n.magnitude = n.magnitude * base + digit;
	}
	if (end)
		*end = (char *)(at == first ? text : at);
	return n;
}

static long long read_signed(const char *text, char **end, int base, long long most)
{
	struct integer n = read_integer(text, end, base);

	if (n.overflowed || n.magnitude > (unsigned long long)most + n.negative) {
		errno = ERANGE;
		return n.negative ? -most - 1 : most;
	}
	return n.negative ? -n.magnitude : n.magnitude;
}

static unsigned long long read_unsigned(const char *text, char **end, int base, unsigned long long most)
{
	struct integer n = read_integer(text, end, base);

	if (n.overflowed || n.magnitude > most) {
		errno = ERANGE;
		return most;
	}
	return n.negative ? -n.magnitude : n.magnitude;
}

SNARL_LIB long strtol(const char *text, char **end, int base) { return read_signed(text, end, base, LONG_MAX); }
SNARL_LIB long long strtoll(const char *text, char **end, int base) { return read_signed(text, end, base, LLONG_MAX); }
SNARL_LIB long long strtoimax(const char *text, char **end, int base) { return strtoll(text, end, base); }
SNARL_LIB unsigned long strtoul(const char *text, char **end, int base) { return read_unsigned(text, end, base, ULONG_MAX); }
SNARL_LIB unsigned long long strtoull(const char *text, char **end, int base) { return read_unsigned(text, end, base, ULLONG_MAX); }
SNARL_LIB unsigned long long strtoumax(const char *text, char **end, int base) { return strtoull(text, end, base); }
SNARL_LIB int atoi(const char *text) { return strtol(text, NULL, 10); }
SNARL_LIB long atol(const char *text) { return strtol(text, NULL, 10); }
SNARL_LIB long long atoll(const char *text) { return strtoll(text, NULL, 10); }

/* Decimal only. Exact for up to 15 digits and small exponents, and within a few last places otherwise. */
SNARL_LIB double strtod(const char *text, char **end)
{
	int negative, digits = 0, point = 0;
	long long exponent = 0;
	double value = 0, scale = 1;
	const char *at = skip_sign(text, &negative);

	for (; isdigit(*at) || (*at == '.' && !point); at++) {
		if (*at == '.') {
			point = 1;
			continue;
		}
		value = value * 10 + (*at - '0');
		exponent -= point;
		digits++;
	}
	if (digits && (*at | 0x20) == 'e' && isdigit(at[1 + (at[1] == '-' || at[1] == '+')]))
		exponent += strtol(at + 1, (char **)&at, 10);
	for (int i = 0; i < llabs(exponent) && scale < __builtin_inf(); i++)
		scale *= 10;
	if (value)
		value = exponent < 0 ? value / scale : value * scale;
	if (end)
		*end = (char *)(digits ? at : text);
	return negative && digits ? -value : value;
}

SNARL_LIB float strtof(const char *text, char **end) { return strtod(text, end); }
SNARL_LIB double atof(const char *text) { return strtod(text, NULL); }

/* Linux's form: the whole text must be the number, but for one newline. */
SNARL_INLINE int read_whole(const char *text, unsigned base, long long least, long long most, void *result)
{
	char *end;
	struct integer n = read_integer(text, &end, base);
	long long value = n.negative ? -n.magnitude : n.magnitude;

	if (end == text || isspace(*text) || end[*end == '\n'] || (n.negative && !least))
		return -EINVAL;
	if (n.overflowed || n.magnitude > UINT_MAX || value < least || value > most)
		return -ERANGE;
	*(unsigned *)result = value;
	return 0;
}

SNARL_LIB int kstrtoint(const char *text, unsigned base, int *result) { return read_whole(text, base, INT_MIN, INT_MAX, result); }
SNARL_LIB int kstrtouint(const char *text, unsigned base, unsigned *result) { return read_whole(text, base, 0, UINT_MAX, result); }
SNARL_LIB int kstrtol(const char *text, unsigned base, long *result) { return kstrtoint(text, base, (int *)result); }
SNARL_LIB int kstrtoul(const char *text, unsigned base, unsigned long *result) { return kstrtouint(text, base, (unsigned *)result); }
