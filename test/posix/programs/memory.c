/*
 * BUG(1) data-race: KCSAN: data-race in rename_item / show_item
 * BUG(2) memory: KASAN: use-after-free Write in append
 * BUG(3) memory: KASAN: slab-out-of-bounds Write in rename_item
 * BUG(4) data-race: KCSAN: data-race in split / split
 * BUG(5) data-race: KCSAN: data-race in (by_value / sort_half|sort_half / sort_half)
 * BUG(6) memory: KASAN: invalid-free in main
 * BUG(7) memory: BUG: null pointer dereference in main
 * BUG(8) memory: BUG: stack overflow in descend
 * BUG(9) hang: INFO: task hung in descend
 */
#include "planted.h"
#include "together.h"
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char *name;

static void rename_item(void)
{
	pthread_mutex_lock(&lock);
	strcpy(name, BUG(3) ? "longer" : "new");
	pthread_mutex_unlock(&lock);
}

static void show_item(void)
{
	char line[16];

	if (!BUG(1))
		pthread_mutex_lock(&lock);
	snprintf(line, sizeof(line), "<%s>", name);
	if (!BUG(1))
		pthread_mutex_unlock(&lock);
	assert(strlen(line) == 5);
}

static void *use_name(void *role)
{
	role ? rename_item() : show_item();
	return NULL;
}

static int *items, length;

static void *append(void *role)
{
	pthread_mutex_lock(&lock);
	items = realloc(items, ++length * sizeof(int));
	int *slot = &items[length - 1];
	if (!BUG(2))
		*slot = 1;
	pthread_mutex_unlock(&lock);
	if (BUG(2))
		*slot = 1;
	return NULL;
}

static void *split(void *role)
{
	char text[] = "a b", *rest;

	assert(*(BUG(4) ? strtok(text, " ") : strtok_r(text, " ", &rest)) == 'a' || BUG(4));
	return NULL;
}

static int numbers[6] = { 3, 1, 2, 6, 5, 4 };
static int by_value(const void *a, const void *b) { return *(int *)a - *(int *)b; }

static void *sort_half(void *role)
{
	qsort(numbers + (role ? 3 - BUG(5) : 0), 3, sizeof(int), by_value);
	return NULL;
}

static void *descend(void *depth)
{
	if (BUG(9))
		for (;;)
			;
	if (!BUG(8) && (long)depth == 20)
		return NULL;
	return (char *)descend((char *)depth + 1) + planted[0];
}

int main(void)
{
	name = strdup("old");
	together(2, use_name);
	free(name + BUG(6));
	together(2, append);
	assert(items[0] + items[1] == 2);
	together(2, split);
	together(2, sort_half);
	assert(BUG(5) || !memcmp(numbers, (int[]){ 1, 2, 3, 4, 5, 6 }, sizeof(numbers)));

	struct { int first, second; } *huge = malloc(SIZE_MAX / 2);
	if (BUG(7))
		huge->second = 1;
	assert(!huge && errno == ENOMEM && !calloc(1 << 20, 1 << 20) && !realloc(items, -1) && items[0]);
	assert((uintptr_t)aligned_alloc(256, 256) % 256 == 0 && (uintptr_t)malloc(1) % _Alignof(max_align_t) == 0);
	together(1, descend);
}
