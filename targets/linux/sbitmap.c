/*
 * The bitmap from which Linux's block layer hands out tags, lib/sbitmap.c. A tag has one owner at a time, and what
 * one owner wrote is visible to the next.
 */
#include <linux/sbitmap.h>
#include <snarl.h>

#define DEPTH 2

static struct sbitmap_queue tags;
static int uses[DEPTH];
static atomic_t total;

static void setup(void)
{
	snarl_assert(sbitmap_queue_init_node(&tags, DEPTH, -1, false, GFP_KERNEL | __GFP_NOFAIL, NUMA_NO_NODE) == 0);
}

static long sys_use_tag(void)
{
	unsigned int cpu;
	int tag = sbitmap_queue_get(&tags, &cpu);

	if (tag < 0)
		return -EBUSY;
	uses[tag]++;
	atomic_inc(&total);
	sbitmap_queue_clear(&tags, tag, cpu);
	return 0;
}

static void check(void)
{
	snarl_assert(uses[0] + uses[1] == atomic_read(&total));
	snarl_assert(sbitmap_weight(&tags.sb) == 0);
}

SNARL_INIT(setup);
SNARL_SYSCALL(sys_use_tag, "use_tag()");
SNARL_CHECK(check);
