/* Sorting, searching and arithmetic. */
#include <snarl.h>
#include <stdlib.h>

typedef int (*comparison)(const void *, const void *);

static void exchange(char *a, char *b, size_t size)
{
	char kept[64];

	for (size_t count; size; size -= count, a += count, b += count) {
		count = size < sizeof(kept) ? size : sizeof(kept);
		__builtin_memcpy(kept, a, count);
		__builtin_memcpy(a, b, count);
		__builtin_memcpy(b, kept, count);
	}
}

static void sift_down(char *items, size_t at, size_t count, size_t size, comparison compare)
{
	for (size_t child; (child = 2 * at + 1) < count; at = child) {
		if (child + 1 < count && compare(items + child * size, items + (child + 1) * size) < 0)
			child++;
		if (compare(items + at * size, items + child * size) >= 0)
			return;
		exchange(items + at * size, items + child * size, size);
	}
}

SNARL_LIB void qsort(void *items, size_t count, size_t size, comparison compare)
{
	for (size_t at = count / 2; at--;)
		sift_down(items, at, count, size, compare);
	for (; count > 1; count--) {
		exchange(items, (char *)items + (count - 1) * size, size);
		sift_down(items, 0, count - 1, size, compare);
	}
}

SNARL_LIB void *bsearch(const void *key, const void *items, size_t count, size_t size, comparison compare)
{
	for (size_t low = 0, high = count; low < high;) {
		size_t middle = low + (high - low) / 2;
		char *item = (char *)items + middle * size;
		int order = compare(key, item);

		if (!order)
			return item;
		if (order < 0)
			high = middle;
		else
			low = middle + 1;
	}
	return NULL;
}

SNARL_LIB int abs(int n) { return n < 0 ? -n : n; }
SNARL_LIB long labs(long n) { return n < 0 ? -n : n; }
SNARL_LIB long long llabs(long long n) { return n < 0 ? -n : n; }
SNARL_LIB div_t div(int n, int d) { return (div_t){ n / d, n % d }; }
SNARL_LIB ldiv_t ldiv(long n, long d) { return (ldiv_t){ n / d, n % d }; }
SNARL_LIB lldiv_t lldiv(long long n, long long d) { return (lldiv_t){ n / d, n % d }; }

SNARL_LIB double modf(double x, double *whole)
{
	*whole = __builtin_trunc(x);
	return __builtin_copysign(__builtin_isinf(x) ? 0 : x - __builtin_trunc(x), x);
}

SNARL_LIB double frexp(double x, int *exponent)
{
	int power = x && __builtin_isfinite(x) ? __builtin_ilogb(x) + 1 : 0;

	*exponent = power;
	return __builtin_scalbn(x, -power);
}
