/* Odd but valid C, which checks itself. It passes natively under gcc too, so the expected values are not Snarl's. */
#include <alloca.h>
#include <assert.h>
#include <complex.h>
#include <math.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Each group stays a function of its own, and V hides a value from the optimiser. */
#define GROUP __attribute__((noinline)) static void
#define OPAQUE __attribute__((noinline)) static
#define V(x) ({ volatile __typeof__((void)0, x) hidden = (x); hidden; })

struct bits { unsigned a : 3; int b : 13; uint64_t c : 40; _Bool d : 1; int : 0; signed char e : 2; } bits;
struct __attribute__((packed)) wide_bits { uint64_t a : 60, b : 60; unsigned c : 7; } wide_bits;
struct __attribute__((packed)) three { unsigned a : 24; } three[2];

GROUP bit_fields(void)
{
	bits = (struct bits){ V(13), V(-7), V(0xfedcba9876ull), V(5), V(-2) };
	V(&bits)->b -= 4090;
	assert(V(&bits)->a == 5 && bits.b == 4095 && bits.c == 0xfedcba9876 && bits.d == 1 && bits.e == -2);
	V(&wide_bits)->b = V(0xabcdef012345678ull);
	V(&wide_bits)->c = 99;
	assert(V(&wide_bits)->a == 0 && wide_bits.b == 0xabcdef012345678 && wide_bits.c == 99);
	V(three)[1].a = 7;
	V(three)[0].a = V(-1);
	assert(V(three)[0].a == 0xffffff && three[1].a == 7);
}

union pun { float f; uint32_t u; uint8_t bytes[4]; struct { uint16_t low, high; }; } pun;
struct __attribute__((packed)) packed { char c; uint64_t u; double d; short s; } packed[2];
struct big { int words[40]; char tail[3]; } big;
struct small { char a, b, c; };
struct empty {};

OPAQUE struct big change(struct big b, struct empty e, struct small s, union pun p)
{
	b.words[V(39)] += s.c + p.low;
	return b;
}

GROUP aggregates(void)
{
	V(&pun)->f = 1.0f;
	assert(V(&pun)->u == 0x3f800000 && pun.bytes[3] == 0x3f && pun.high == 0x3f80);
	V(packed)[1] = (struct packed){ 1, 0x1122334455667788, 2.5, -3 };
	V(packed)[0] = V(packed)[1];
	assert(packed[0].u == 0x1122334455667788 && packed[0].d == 2.5 && packed[0].s == -3);
	big.words[39] = 1;
	assert(change(big, (struct empty){}, (struct small){ 1, 2, 3 }, (union pun){ .u = 4 }).words[39] == 8);
	big = V(&change)(big, (struct empty){}, (struct small){ .c = 1 }, pun);
	assert(big.words[39] == 2);
}

OPAQUE double mixed(const char *kinds, va_list list)
{
	double sum = 0;

	for (; *kinds; kinds++)
		sum += *kinds == 'i' ? va_arg(list, int) : *kinds == 'l' ? va_arg(list, long long) :
		       *kinds == 'd' ? va_arg(list, double) : *kinds == 'L' ? va_arg(list, long double) :
		       *kinds == 'b' ? va_arg(list, struct big).words[0] : va_arg(list, struct small).c;
	return sum;
}

OPAQUE double twice(const char *kinds, ...)
{
	va_list list, copy;
	double sum;

	va_start(list, kinds);
	va_copy(copy, list);
	sum = mixed(kinds, list) + mixed(kinds, copy);
	va_end(copy);
	va_end(list);
	return sum;
}

GROUP variadic(void)
{
	assert(twice("ildLbs", (char)1, 1ll << 40, 0.5f, 2.0L, (struct big){ { 3 } }, (struct small){ .c = 4 }) == 0x2p40 + 21);
	assert(V(&twice)("") == 0);
}

OPAQUE int corner(int n, int m, int matrix[n][m]) { return matrix[n - 1][m - 1]; }

GROUP stack_memory(void)
{
	_Alignas(256) char aligned[3];
	int *kept[3];

	assert((uintptr_t)V(&aligned[0]) % 256 == 0);
	for (int round = 1; round < V(200); round++) {
		int n = round % 5 + 1, matrix[n][V(100)];

		matrix[n - 1][99] = round;
		assert(corner(n, 100, matrix) == round && sizeof(matrix) == n * 400);
	}
	for (int i = 0; i < V(3); i++)
		*(kept[i] = alloca(sizeof(int))) = i;
	assert(*kept[0] == 0 && *kept[1] == 1 && *kept[2] == 2);
}

long double quad;
double _Complex point;
float single;

GROUP floats(void)
{
	*V(&quad) = V(1.0L) / 3;
	assert(*V(&quad) * 3 == 1 && (double)quad == 1.0 / 3 && (long long)(quad * 3e12L + 0.5L) == 1000000000000);
	*V(&point) = V(1.0) + 2 * I;
	point = *V(&point) * *V(&point) / V(2.0 + 0 * I);
	assert(creal(point) == -1.5 && cimag(point) == 2);
	*V(&single) = V(0.0f) / V(0.0f);
	assert(isnan(*V(&single)) && signbit(V(-0.0)) && isinf(V(1e308) * 10));
	assert(sqrt(V(6.25)) == 2.5 && fmod(V(7.5), 2) == 1.5 && pow(V(2.0), 10) == 1024 && floorf(V(-1.5f)) == -2);
	assert((uint64_t)V(1.8e19) == 18000000000000000000u && (float)V(UINT64_MAX) == 0x1p64f);
	assert(__builtin_fma(V(2.0), 3, 1) == 7 && __builtin_fmax(V(2.0), NAN) == 2 && lround(V(2.5)) == 3);
}

unsigned __int128 huge;

GROUP integers(void)
{
	long long product;
	int sum;

	*V(&huge) = (unsigned __int128)V(UINT64_MAX) * V(UINT64_MAX);
	assert(*V(&huge) >> V(64) == UINT64_MAX - 1 && huge / V(UINT64_MAX) == UINT64_MAX && huge % V(10) == 5);
	assert((__int128)V(-7) / V(2) == -3 && (double)huge == 0x1p128);
	switch (*V(&huge)) {
	case 1: case (unsigned __int128)1 << 100: assert(0);
	}
	assert(__builtin_mul_overflow(V(1ll << 62), V(4ll), &product) && __builtin_add_overflow(V(INT32_MAX), 1, &sum));
	assert(__builtin_popcountll(V(-1ll)) == 64 && __builtin_clz(V(1)) == 31 && __builtin_bswap16(V(0x1234)) == 0x3412);
	assert(V((signed char)-128) / V((signed char)-1) == 128 && V(INT64_MIN) % V(7ll) == -1);
}

typedef int ints __attribute__((vector_size(16)));
typedef float floats2 __attribute__((vector_size(8)));
typedef unsigned char bytes __attribute__((vector_size(32)));
ints lanes = { 1, 2, 3, 4 };
floats2 halves = { 0.5f, 1.5f };
bytes many;

OPAQUE ints square(ints v) { return v * v; }

GROUP vectors(void)
{
	*V(&lanes) = square(*V(&lanes)) / *V(&lanes) + (lanes > 2);
	assert(lanes[V(1)] == 2 && lanes[V(3)] == 3);
	lanes[V(0)] = 9;
	*V(&halves) *= 2;
	*V(&many) += 255;
	assert(V(&lanes)[0][0] == 9 && halves[1] == 3 && many[V(31)] == 255 && (uint64_t)halves == 0x404000003f800000);
}

OPAQUE int interpret(const unsigned char *code)
{
	static void *const operations[] = { &&stop, &&add, &&twice };
	int value = 0;

	goto *operations[*code++];
add:
	value++;
	goto *operations[*code++];
twice:
	value *= 2;
	goto *operations[*code++];
stop:
	return value;
}

OPAQUE int relative(int which)
{
	static const int offsets[] = { &&first - &&first, &&second - &&first };
	void *volatile chosen = &&first + offsets[which];

	goto *chosen;
first:
	return 10;
second:
	return 20;
}

OPAQUE const char *name_of(long long n)
{
	switch (n) {
	case 0: return "zero";
	case 1: return "one, \"1\" @main";
	case 2: return "two)";
	case 3: return "%3";
	case 5 ... 900: return "many";
	default: return "";
	}
}

OPAQUE void duff(char *to, const char *from, int count)
{
	int rounds = (count + 3) / 4;

	switch (count % 4) {
	case 0: do { *to++ = *from++;
	case 3: *to++ = *from++;
	case 2: *to++ = *from++;
	case 1: *to++ = *from++;
		} while (--rounds > 0);
	}
}

static int cleaned;
static void clean(int *value) { cleaned = *value; }

GROUP control(void)
{
	char text[8] = "";

	assert(interpret(V((const unsigned char *)"\1\2\2\1")) == 5 && relative(V(0)) == 10 && relative(V(1)) == 20);
	assert(!strcmp(name_of(V(1)), "one, \"1\" @main") && *name_of(V(3)) == '%' && *name_of(V(77)) == 'm' && !*name_of(V(4)));
	duff(text, "abcdefg", V(7));
	assert(!strcmp(text, "abcdefg"));
	{
		int scoped __attribute__((cleanup(clean))) = V(4);
	}
	assert(cleaned == 4);
}

static int which(void) { return 1; }
static int counter = 10;
int tentative;
int other_which(void), old_style(), add_all(int, ...), wide_result();
void bump_tentative(void);
struct pair { long long a, b; } swap(struct pair);
__attribute__((weak)) int overridden(void) { return 1; }
__attribute__((weak)) int kept(void) { return 3; }
extern int absent(void) __attribute__((weak)), absent_data __attribute__((weak));
int original(int x) { return x + 1; }
int alias(int) __attribute__((alias("original")));
int weak_alias(int) __attribute__((weak, alias("original")));
static int local_alias(int) __attribute__((alias("original")));
int data = 6;
extern int data_alias __attribute__((alias("data")));
int renamed(int) __asm__("original");
int dollar$sign = 1, größe = 2;
__attribute__((section("odd_set"), used)) static const int member = 12;
extern const int __start_odd_set[], __stop_odd_set[];
static int order;
__attribute__((constructor(102))) static void second(void) { order = order * 10 + 2; }
__attribute__((constructor(101))) static void first(void) { order = order * 10 + 1; }
__attribute__((destructor)) static void last(void) { order = 0; }

GROUP linking(void)
{
	int sum = 0;

	assert(which() + counter == 11 && other_which() == 22 && order == 12);
	assert(old_style('a', 2, 3.5) == 102 && never_declared(6, 7) == 42 && wide_result(1) == 2 && add_all(2, 3, 4) == 7);
	bump_tentative();
	assert(tentative == 1 && swap((struct pair){ 1, 2 }).a == 2);
	assert(overridden() == 2 && V(&overridden)() == 2 && kept() == 3 && !absent && !&absent_data);
	assert(alias(1) + weak_alias(1) + local_alias(1) + renamed(1) + V(&alias)(1) == 10);
	*V(&data_alias) += 1;
	assert(*V(&data) == 7 && *V(&dollar$sign) + *V(&größe) == 3);
	for (const int *each = __start_odd_set; each < __stop_odd_set; each++)
		sum += *each;
	assert(sum == 42);
}

static int compare(const int *a, const int *b) { return *a - *b; }
static int no_arguments(void) { return 5; }
static void no_result(int *p) { *p = 8; }

GROUP function_pointers(void)
{
	int list[] = { 3, 1, 2 }, (*unprototyped)() = V(&original);
	void *opaque = V((void *)original);

	qsort(list, 3, sizeof(int), (int (*)(const void *, const void *))compare);
	assert(list[0] == 1 && list[2] == 3 && ((int (*)(int))opaque)(1) == 2 && unprototyped(2) == 3);
	assert(((int (*)(int))no_arguments)(1) == 5);
	((int (*)(int *))no_result)(list);
	assert(list[0] == 8 && V(&strlen)("abc") == 3 && V(&sqrt)(4) == 2);
	V(&memcpy)(list, list + 2, sizeof(int));
	assert(list[0] == 3);
}

struct flexible { int count; short items[]; };
static struct flexible initialised = { 3, { 1, 2, 3 } };
static const struct flexible constant = { 2, { 4, 5 } };
static const int table[20000] = { [0 ... 9999] = 7, [19999] = 9 };
static char zeros[1 << 20];
static struct node { struct node *next; const char *name; } ring[2] = { { ring + 1, "ab" + 1 }, { ring, (char[]){ 'c', 0 } } };
static _Thread_local int local = 3, local_array[4] = { 1, 2 };

GROUP data_layout(void)
{
	struct flexible *made = malloc(sizeof(*made) + 4 * sizeof(short));

	made->items[V(3)] = 9;
	assert(V(made)->items[3] == 9 && initialised.items[V(2)] == 3 && constant.items[V(1)] == 5);
	free(made);
	zeros[V(sizeof(zeros) - 1)] = 1;
	assert(table[V(9999)] + table[V(10000)] + table[V(19999)] == 16 && zeros[V(sizeof(zeros) - 1)] == 1);
	assert(*V(ring)->name == 'b' && *V(ring)->next->name == 'c' && L"wide"[V(1)] == 'i' && u"ü"[V(0)] == 0xfc);
	assert(++*V(&local) == 4 && local_array[V(1)] == 2);
}

_Atomic double atomic_double;
_Atomic struct { short a, b; } atomic_pair;
_Atomic _Bool atomic_flagged;
unsigned char byte = 0xf0;

GROUP atomics(void)
{
	__typeof__(({ atomic_load(&atomic_pair); })) pair = { 1, 2 };
	int hidden = V(3);

	atomic_double += 1.5;
	atomic_pair = pair;
	assert(atomic_double == 1.5 && atomic_load(&atomic_pair).b == 2);
	assert(!atomic_exchange(&atomic_flagged, 1) && __atomic_nand_fetch(&byte, 0x3c, __ATOMIC_RELAXED) == 0xcf);
	__asm__ volatile("" : "+r"(hidden) : : "memory");
	assert(hidden == 3);
}

int main(void)
{
	bit_fields();
	aggregates();
	variadic();
	stack_memory();
	floats();
	integers();
	vectors();
	control();
	linking();
	function_pointers();
	data_layout();
	atomics();
	AT_THE_END;
}
