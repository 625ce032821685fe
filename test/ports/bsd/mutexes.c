/* Vnodes under mutexes of one name, a mount under an sx lock, a name cache under an rwlock. */
#include <sys/param.h>
#include <sys/systm.h>
#include <sys/kernel.h>
#include <sys/lock.h>
#include <sys/malloc.h>
#include <sys/mutex.h>
#include <sys/rwlock.h>
#include <sys/sx.h>
#include "../twin.h"

TWIN(waits_for_memory, "lock-misuse", "sleeping with a non-sleepable lock held in sys_write");
TWIN(copies_under_mutex, "lock-misuse", "sleeping with a non-sleepable lock held in sys_write");
TWIN(pauses_under_rwlock, "lock-misuse", "sleeping with a non-sleepable lock held in sys_lookup");
TWIN(sx_under_mutex, "lock-misuse", "sleeping with a non-sleepable lock held in sys_write");
TWIN(reverses_order, "lock-order", "possible deadlock in sys_(lookup|rename)");
TWIN(no_dupok, "lock-order", "possible deadlock in sys_rename");
TWIN(any_order, "lock-order|deadlock", "deadlock in sys_rename");
TWIN(not_recursive, "deadlock", "deadlock in touch");
TWIN(not_owned, "lock-misuse", "lock not held in touch");
TWIN(writes_as_reader, "data-race", "data-race in sys_lookup / sys_lookup");

static MALLOC_DEFINE(M_VNODE, "vnode", "vnode data");
static struct vnode {
	struct mtx lock;
	int changes;
	char *data;
} vnodes[2];
static struct sx mount_lock;
static struct rwlock cache_lock;
static int cached, mounts;
SX_SYSINIT(mount, &mount_lock, "mount");
RW_SYSINIT(cache, &cache_lock, "name cache");

static void setup(void *unused)
{
	for (int i = 0; i < nitems(vnodes); i++)
		mtx_init(&vnodes[i].lock, "vnode", NULL, MTX_DEF | (no_dupok ? 0 : MTX_DUPOK) | (not_recursive ? 0 : MTX_RECURSE));
}
SYSINIT(vnodes, SI_SUB_VFS, SI_ORDER_ANY, setup, NULL);

static void touch(struct vnode *vnode)
{
	mtx_assert(&vnode->lock, MA_OWNED);
	mtx_lock(&vnode->lock);
	vnode->changes++;
	mtx_unlock(&vnode->lock);
}

static int sys_write(int which, const char *from)
{
	struct vnode *vnode = &vnodes[which];
	char *data = malloc(4, M_VNODE, M_WAITOK | M_ZERO);
	int error = copyin(from, data, 4);

	if (error) {
		free(data, M_VNODE);
		return -error;
	}
	sx_slock(&mount_lock);
	mtx_lock(&vnode->lock);
	free(malloc(1, M_VNODE, waits_for_memory ? M_WAITOK : M_NOWAIT), M_VNODE);
	if (copies_under_mutex)
		copyin(from, data, 4);
	if (sx_under_mutex) {
		sx_slock(&mount_lock);
		sx_sunlock(&mount_lock);
	}
	free(vnode->data, M_VNODE);
	vnode->data = data;
	touch(vnode);
	mtx_unlock(&vnode->lock);
	if (not_owned)
		touch(vnode);
	sx_sunlock(&mount_lock);
	return 0;
}

static int sys_rename(int from)
{
	int first = any_order ? from : 0;

	mtx_lock(&vnodes[first].lock);
	mtx_lock(&vnodes[!first].lock);
	rw_wlock(&cache_lock);
	cached = 0;
	rw_wunlock(&cache_lock);
	touch(&vnodes[from]);
	mtx_unlock(&vnodes[0].lock);
	mtx_unlock(&vnodes[1].lock);
	return 0;
}

static int sys_lookup(void)
{
	rw_rlock(&cache_lock);
	if (!cached && !writes_as_reader && !rw_try_upgrade(&cache_lock)) {
		rw_runlock(&cache_lock);
		rw_wlock(&cache_lock);
	}
	if (!cached)
		cached = 1;
	if (pauses_under_rwlock)
		pause("lookup", hz / 10);
	if (reverses_order ? (mtx_lock(&vnodes[0].lock), true) : mtx_trylock(&vnodes[0].lock)) {
		touch(&vnodes[0]);
		mtx_unlock(&vnodes[0].lock);
	}
	rw_unlock(&cache_lock);
	return 0;
}

static int sys_remount(void)
{
	int start = ticks;

	if (sx_xlock_sig(&mount_lock))
		return -EINTR;
	mounts++;
	sx_downgrade(&mount_lock);
	pause("remount", 2);
	KASSERT(ticks - start >= 2, ("woke after %d ticks", ticks - start));
	sx_assert(&mount_lock, SA_SLOCKED);
	sx_sunlock(&mount_lock);
	return 0;
}

SNARL_SYSCALL(sys_write, "write(which: int[0:1], from: buf[3:5])");
SNARL_SYSCALL(sys_rename, "rename(from: int[0:1])");
SNARL_SYSCALL(sys_lookup, "lookup()");
SNARL_SYSCALL(sys_remount, "remount()");
