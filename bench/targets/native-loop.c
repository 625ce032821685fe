/* Calls a program's main, compiled as target_main, for a second, and prints how often it ran. */
#include <stdio.h>
#include <time.h>

int target_main(void);

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

#undef main
int main(void)
{
	double start = now();
	long runs = 0;

	for (; now() - start < 1; runs++)
		target_main();
	printf("%f\n", runs / (now() - start));
	return 0;
}
