/* The library's plain functions. This also passes when it is built against glibc. */
#define _GNU_SOURCE
#include <alloca.h>
#include <assert.h>
#include <ctype.h>
#include <endian.h>
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <limits.h>
#include <malloc.h>
#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/queue.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <time.h>
#include <unistd.h>

static char text[128];
#define SAME(a, b) assert(!strcmp(a, b))
#define PRINTS(expected, ...) assert(sprintf(text, __VA_ARGS__) == strlen(expected) && !strcmp(text, expected))

static void formats(void)
{
	PRINTS("-42|  7|7  |007|+7| 7", "%d|%3d|%-3d|%03d|%+d|% d", -42, 7, 7, 7, 7, 7);
	PRINTS("ff 0XFF 017 4294967295", "%x %#X %#o %u", 255, 255, 15, -1);
	PRINTS("-9223372036854775808 18446744073709551615", "%lld %" PRIu64, LLONG_MIN, UINT64_MAX);
	PRINTS("-1 255 12 5", "%hd %hhu %zu %ld", 65535, -1, (size_t)12, 5L);
	PRINTS("ab|  abc|x|%|  -005", "%.2s|%*s|%c|%%|%6.3d", "abc", 5, "abc", 'x', -5);
	PRINTS("3.141593 2 -0.50 1.500e+03", "%f %.0f %.2f %.3e", M_PI, 2.5, -0.5, 1500.0);
	PRINTS("0.0001 1e-05 100000 1e+06 0", "%g %g %g %g %g", 1e-4, 1e-5, 1e5, 1e6, 0.0);
	PRINTS("inf 1.0 1.25", "%f %.1f %.2Lf", INFINITY, 0.96, 1.25L);
	assert(snprintf(text, 4, "%d", 123456) == 6 && snprintf(NULL, 0, "abc") == 3);
	SAME(text, "123");

	char *made;
	assert(asprintf(&made, "%s-%d", "id", 4) == 4);
	SAME(made, "id-4");
	free(made);
}

static void scans(void)
{
	int a, b, used;
	long long big;
	double real;
	char *end, word[8];

	assert(sscanf(" 12,0x1f abc", "%d,%i %2s%n", &a, &b, word, &used) == 3 && a == 12 && b == 31 && used == 11);
	SAME(word, "ab");
	assert(sscanf("k=-5000000000 2.5", "%[a-z]=%lld %lf", word, &big, &real) == 3 && big == -5000000000 && real == 2.5);
	assert(sscanf("x", "%d", &a) == 0 && sscanf("", "%d", &a) == EOF && sscanf("1 2", "%*d %d", &a) == 1 && a == 2);
	assert(strtol(" -17z", &end, 10) == -17 && *end == 'z' && strtoul("0755", NULL, 0) == 493 && atoi("+8") == 8);
	assert(strtoll("99999999999999999999", NULL, 10) == LLONG_MAX && errno == ERANGE);
	assert(strtod("1.5e2x", &end) == 150 && *end == 'x' && atof("-.25") == -0.25);
}

static void strings(void)
{
	char *rest = strcpy(text, "a,,b");

	SAME(strsep(&rest, ","), "a");
	SAME(strsep(&rest, ","), "");
	SAME(strtok_r(strcpy(text, "  one two "), " ", &rest), "one");
	SAME(strtok_r(NULL, " ", &rest), "two");
	assert(!strtok_r(NULL, " ", &rest));
	SAME(strncat(strcat(strncpy(text, "ab", 8), "cd"), "efg", 2), "abcdef");
	SAME((char *)memmove(text + 1, text, 7) - 1, "aabcdef");
	SAME(strstr(text, "cd"), "cdef");
	assert(strrchr(text, 'a') == text + 1 && strchr(text, 0) == text + 7 && !memchr(text, 'f', 6) && !strstr(text, "fg"));
	assert(strspn(text, "ab") == 3 && strcspn(text, "ed") == 4 && strnlen(text, 2) == 2);
	assert(strcmp("a", "\xff") < 0 && memcmp("b", "a", 1) > 0 && !strncmp("abx", "aby", 2) && !strcasecmp("Ab", "aB"));
	SAME(strndup("abc", 2), "ab");
	SAME(strerror(EINVAL), "Invalid argument");
	assert(isalnum('7') && !isalpha('[') && isspace('\n') && ispunct('~') && toupper('q') == 'Q' && !isprint(EOF));
}

static int by_value(const void *a, const void *b) { return *(int *)a - *(int *)b; }

static void numbers(void)
{
	int values[] = { 5, -1, 9, 3, 3, 0 }, power;
	volatile double two = 2;
	double whole;

	qsort(values, 6, sizeof(int), by_value);
	assert(!memcmp(values, (int[]){ -1, 0, 3, 3, 5, 9 }, sizeof(values)));
	assert(bsearch(&(int){ 5 }, values, 6, sizeof(int), by_value) == values + 4);
	assert(!bsearch(&(int){ 4 }, values, 6, sizeof(int), by_value));
	assert(abs(-3) == 3 && div(7, 2).rem == 1 && ffs(8) == 4);
	assert(pow(two, 10) == 1024 && fabs(sqrt(two) - M_SQRT2) < 1e-15 && fabs(log(exp(two)) - 2) < 1e-15);
	assert(fabs(sin(two) - 0.9092974268) < 1e-9 && fmod(7, two) == 1 && lround(two / 4) == 1 && isnan(sqrt(-two)));
	assert(floorf(two / 3) == 0 && fmax(two, 1) == 2 && log2(two) == 1 && (long double)two / 3 < 0.667L);
	assert(modf(2.5, &whole) == 0.5 && whole == 2 && frexp(8, &power) == 0.5 && power == 4);
}

static void surroundings(void)
{
	char *words[] = { "program", "-vn", "3", "--size=4", "file", NULL };
	struct option options[] = { { "size", required_argument, NULL, 's' }, { 0 } };
	jmp_buf unused;

	assert(getopt_long(5, words, "vn:", options, NULL) == 'v');
	assert(getopt_long(5, words, "vn:", options, NULL) == 'n' && *optarg == '3');
	assert(getopt_long(5, words, "vn:", options, NULL) == 's' && *optarg == '4');
	assert(getopt_long(5, words, "vn:", options, NULL) == -1 && optind == 4);
	assert(strftime(text, sizeof(text), "%F %T %a", gmtime(&(time_t){ 1709210096 })));
	SAME(text, "2024-02-29 12:34:56 Thu");
	assert(!fopen("/no/such/file", "r") && errno == ENOENT && !getenv("NO_SUCH_NAME") && sysconf(_SC_NPROCESSORS_ONLN) > 0);
	assert(!setjmp(unused));

	char *page = mmap(NULL, 100, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	assert((uintptr_t)page % 4096 == 0 && !page[4095] && !munmap(page, 100));
}

__BEGIN_DECLS
static __always_inline void extensions(void) __THROW;
__END_DECLS

static __always_inline void extensions(void)
{
	struct item { TAILQ_ENTRY(item) link; } *item = alloca(sizeof(*item));
	TAILQ_HEAD(, item) items = TAILQ_HEAD_INITIALIZER(items);
	struct rusage usage;

	TAILQ_INSERT_TAIL(&items, item, link);
	assert(TAILQ_FIRST(&items) == item && __WORDSIZE == sizeof(long) * CHAR_BIT);
	assert(MIN(2, 3) == 2 && roundup(5, 4) == 8 && htobe16(1) == 256 && __BYTE_ORDER == __LITTLE_ENDIAN);
	assert(malloc_usable_size(malloc(5)) >= 5 && get_nprocs() > 0 && !getrusage(RUSAGE_SELF, &usage));
	if (!item)
		errx(1, "no item");
}

int main(int count, char **arguments)
{
	assert(count == 1 && arguments[0][0] && !arguments[1]);
	formats();
	scans();
	strings();
	numbers();
	surroundings();
	extensions();
}
