/* Shared by the deep cases. Every access is marked, so the only finding is the one that the case is about. */
#define GET(x) (*(volatile __typeof__(x) *)&(x))
#define SET(x, value) (*(volatile __typeof__(x) *)&(x) = (value))

static int traffic[4];

/* Shared steps that have nothing to do with the bug, as real code has between those that do. */
static inline __attribute__((always_inline)) void chatter(int steps)
{
	for (int i = 0; i < steps; i++)
		__atomic_fetch_add(&traffic[i % 4], 1, __ATOMIC_RELAXED);
}
