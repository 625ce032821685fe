/* The second file of odd.c: what only shows across files. */
#include <stdarg.h>

static int which(void) { return 2; }
static int counter = 20;
int tentative;

int other_which(void) { return which() + counter++; }
int overridden(void) { return 2; }

int old_style(c, s, f)
	char c;
	short s;
	float f;
{
	return c + s + (int)f;
}

never_declared(a, b) { return a * b; }
long long wide_result(int a) { return a + 1; }
void bump_tentative(void) { tentative++; }

struct pair { long long a, b; };
struct pair swap(struct pair p) { return (struct pair){ p.b, p.a }; }

int add_all(int count, ...)
{
	va_list list;
	int sum = 0;

	va_start(list, count);
	while (count--)
		sum += va_arg(list, int);
	va_end(list);
	return sum;
}

__attribute__((section("odd_set"), used)) static const int member = 30;
