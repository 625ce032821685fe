/* A routing table under an rwlock that interrupts read, and a map under an rwsem. */
#include <linux/rwsem.h>
#include <linux/spinlock.h>
#include "../twin.h"

TWIN(writes_as_reader, "data-race", "data-race in .*sys_add_route");
TWIN(writer_interruptible, "lock-misuse|deadlock", "(sys_add_route|packet_interrupt)");
TWIN(reads_twice, "lock-order|deadlock", "deadlock in sys_(fault|map)");
TWIN(writes_after_downgrade, "data-race", "data-race in .*sys_map");
TWIN(wrong_unlock, "lock-misuse", "(bad unlock balance|held when returning to user space) in sys_fault");

static DEFINE_RWLOCK(route_lock);
static DECLARE_RWSEM(map_lock);
static int routes, metrics, pages, mapped;

static void check_routes(void)
{
	read_lock(&route_lock);
	BUG_ON(routes != data_race(metrics) && !writes_as_reader);
	read_unlock(&route_lock);
}

static void packet_interrupt(void) { check_routes(); }
static long sys_lookup(void) { return check_routes(), 0; }

static long sys_add_route(void)
{
	unsigned long flags;

	if (writes_as_reader) {
		guard(read_lock)(&route_lock);
		return ++routes;
	}
	if (writer_interruptible) {
		guard(write_lock)(&route_lock);
		return ++routes + ++metrics;
	}
	write_lock_irqsave(&route_lock, flags);
	routes++;
	metrics++;
	write_unlock_irqrestore(&route_lock, flags);
	return 0;
}

static long sys_map(void)
{
	if (down_write_killable(&map_lock))
		return -EINTR;
	lockdep_assert_held_write(&map_lock);
	pages++;
	mapped++;
	downgrade_write(&map_lock);
	lockdep_assert_held_read(&map_lock);
	if (writes_after_downgrade)
		mapped = pages;
	BUG_ON(pages != mapped);
	up_read(&map_lock);
	return 0;
}

static long sys_fault(void)
{
	if (!down_read_trylock(&map_lock))
		down_read(&map_lock);
	if (reads_twice)
		scoped_guard(rwsem_read, &map_lock)
			pr_debug("again\n");
	BUG_ON(pages != mapped);
	if (wrong_unlock)
		up_write(&map_lock);
	else
		up_read(&map_lock);
	return 0;
}

SNARL_IRQ(packet_interrupt);
SNARL_SYSCALL(sys_lookup, "lookup()");
SNARL_SYSCALL(sys_add_route, "add_route()");
SNARL_SYSCALL(sys_map, "map()");
SNARL_SYSCALL(sys_fault, "fault()");
