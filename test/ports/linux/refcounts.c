/* Sessions found under RCU and counted by kref, and a cache counted by refcount_t under a lock. */
#include <linux/kref.h>
#include <linux/rcupdate.h>
#include <linux/slab.h>
#include "../twin.h"

TWIN(gets_from_zero, "assertion", "sys_use");
TWIN(uses_after_put, "memory", "use-after-free .*in sys_use");
TWIN(puts_twice, "assertion|memory", "(sys_use|sys_replace|release_session)");
TWIN(locks_after_zero, "assertion|memory", "(cache_get|cache_put)");

struct session {
	struct kref kref;
	struct rcu_head rcu;
	spinlock_t lock;
	int uses;
};
static struct session __rcu *active;

static void release_session(struct kref *kref)
{
	struct session *session = container_of(kref, struct session, kref);

	/* The last put is ordered after every other holder's accesses. */
	session->uses = -1;
	kfree_rcu(session, rcu);
}

static long sys_replace(void)
{
	struct session *session = kzalloc(sizeof(*session), GFP_KERNEL);

	if (session) {
		kref_init(&session->kref);
		spin_lock_init(&session->lock);
	}
	session = xchg(&active, session);
	if (session)
		kref_put(&session->kref, release_session);
	return 0;
}

static long sys_use(void)
{
	struct session *session;

	rcu_read_lock();
	session = rcu_dereference(active);
	if (session && gets_from_zero)
		kref_get(&session->kref);
	else if (session && !kref_get_unless_zero(&session->kref))
		session = NULL;
	rcu_read_unlock();
	if (!session)
		return -ENOENT;
	scoped_guard(spinlock, &session->lock)
		session->uses++;
	kref_put(&session->kref, release_session);
	if (puts_twice)
		kref_put(&session->kref, release_session);
	return uses_after_put ? kref_read(&session->kref) : 0;
}

static struct cache { refcount_t users; int size; } *cache;
static DEFINE_SPINLOCK(cache_lock);

static struct cache *cache_get(void)
{
	guard(spinlock)(&cache_lock);
	if (cache) {
		refcount_inc(&cache->users);
	} else if ((cache = kmalloc(sizeof(*cache), GFP_ATOMIC))) {
		refcount_set(&cache->users, 1);
		cache->size = 4;
	}
	return cache;
}

static void cache_put(struct cache *mine)
{
	if (locks_after_zero ? refcount_dec_and_test(&mine->users) && (spin_lock(&cache_lock), true) :
			       refcount_dec_and_lock(&mine->users, &cache_lock)) {
		cache = NULL;
		spin_unlock(&cache_lock);
		kfree(mine);
	}
}

static long sys_cached(void)
{
	struct cache *mine = cache_get();

	if (!mine)
		return -ENOMEM;
	BUG_ON(mine->size != 4);
	cache_put(mine);
	return 0;
}

SNARL_SYSCALL(sys_replace, "replace()");
SNARL_SYSCALL(sys_use, "use()");
SNARL_SYSCALL(sys_cached, "cached()");
