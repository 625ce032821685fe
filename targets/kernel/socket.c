/* Datagram sockets, a byte to a packet. Senders find them by port, in a table under RCU. */
#include <linux/atomic.h>
#include <linux/jiffies.h>
#include <linux/list.h>
#include <linux/rcupdate.h>
#include <linux/slab.h>
#include <linux/timer.h>
#include <linux/uaccess.h>
#include <linux/workqueue.h>

#include "kernel.h"

struct packet {
	struct list_head link;
	u8 payload;
};

struct filter {
	u8 rejected;
	struct rcu_head rcu;
};

struct sock {
	atomic_t refs;
	bool dying, lingers, was_reset;
	int port; /* or -1; under table_lock */
	int peer; /* or -1 */
	struct filter __rcu *filter;

	spinlock_t lock; /* softirqs take it too */
	struct list_head packets;
	int queued; /* sleepers read it without the lock */
	wait_queue_head_t readable;

	struct timer_list keepalive;
	struct work_struct reset_work;
	struct rcu_head rcu;
};

static DEFINE_MUTEX(table_lock);
static struct port_table {
	unsigned size;
	struct sock __rcu *socks[];
} __rcu *port_table;

#define table_protected(pointer) rcu_dereference_protected(pointer, lockdep_is_held(&table_lock))

/* ---- Lifetime ---- */

static void sock_free(struct rcu_head *rcu)
{
	struct sock *sk = container_of(rcu, struct sock, rcu);
	struct packet *packet, *next;

	list_for_each_entry_safe(packet, next, &sk->packets, link)
		kfree(packet);
	kfree(rcu_dereference_protected(sk->filter, true));
	kfree(sk);
}

/* The work item holds a reference. */
static void sock_queue_reset(struct sock *sk)
{
	atomic_inc(&sk->refs);
	schedule_work(&sk->reset_work);
}

static void sock_put(struct sock *sk)
{
	if (!atomic_dec_and_test(&sk->refs) || sk->dying)
		return;
	sk->dying = true;
	if (READ_ONCE(sk->lingers) && planted(linger_revives))
		sock_queue_reset(sk);
	/* Senders can only have seen a socket that was bound. */
	if (sk->port >= 0)
		call_rcu(&sk->rcu, sock_free);
	else
		sock_free(&sk->rcu);
}

static void sock_reset(struct work_struct *work)
{
	struct sock *sk = container_of(work, struct sock, reset_work);

	WRITE_ONCE(sk->was_reset, true);
	sock_put(sk);
}

static void sock_keepalive(struct timer_list *timer)
{
	struct sock *sk = from_timer(sk, timer, keepalive);

	if (!READ_ONCE(sk->queued))
		WRITE_ONCE(sk->was_reset, true);
}

static void sock_release(void *object)
{
	struct sock *sk = object;

	mutex_lock(&table_lock);
	if (sk->port >= 0)
		RCU_INIT_POINTER(table_protected(port_table)->socks[sk->port], NULL);
	mutex_unlock(&table_lock);
	if (planted(keepalive_sync))
		del_timer(&sk->keepalive);
	else
		del_timer_sync(&sk->keepalive);
	if (READ_ONCE(sk->lingers) && !planted(linger_revives))
		sock_queue_reset(sk);
	sock_put(sk);
}

/* ---- Data ---- */

static bool sock_rejects(struct sock *sk, u8 payload)
{
	struct filter *filter = rcu_dereference(sk->filter);

	if (planted(filter_reread))
		return filter && rcu_dereference(sk->filter)->rejected == payload;
	return filter && filter->rejected == payload;
}

static int sock_enqueue(struct sock *sk, u8 payload)
{
	struct packet *packet = kmalloc(sizeof(*packet), planted(packet_gfp) ? GFP_KERNEL : GFP_ATOMIC);

	if (!packet)
		return -ENOMEM;
	packet->payload = payload;
	spin_lock_bh(&sk->lock);
	list_add_tail(&packet->link, &sk->packets);
	WRITE_ONCE(sk->queued, sk->queued + 1);
	spin_unlock_bh(&sk->lock);
	if (planted(sleeper_barrier) ? waitqueue_active(&sk->readable) : wq_has_sleeper(&sk->readable))
		wake_up_all(&sk->readable);
	return 0;
}

int net_deliver(unsigned port, u8 payload)
{
	struct port_table *table;
	struct sock *sk = NULL;
	int error = -ECONNREFUSED;

	rcu_read_lock();
	table = rcu_dereference(port_table);
	if (port < table->size)
		sk = rcu_dereference(table->socks[port]);
	if (sk && !sock_rejects(sk, payload))
		error = sock_enqueue(sk, payload);
	rcu_read_unlock();
	return error;
}

static long sock_write(struct file *file, const char __user *from, size_t count)
{
	struct sock *sk = file->object;
	int peer = READ_ONCE(sk->peer);
	char payload;

	if (peer < 0)
		return -ENOTCONN;
	if (READ_ONCE(sk->was_reset))
		return -ECONNRESET;
	if (get_user(payload, from))
		return -EFAULT;
	return net_deliver(peer, payload) ?: 1;
}

static struct packet *sock_dequeue(struct sock *sk)
{
	struct packet *packet;

	planted(receive_softirqs) ? spin_lock(&sk->lock) : spin_lock_bh(&sk->lock);
	packet = list_first_entry_or_null(&sk->packets, struct packet, link);
	if (packet) {
		list_del(&packet->link);
		WRITE_ONCE(sk->queued, sk->queued - 1);
	}
	planted(receive_softirqs) ? spin_unlock(&sk->lock) : spin_unlock_bh(&sk->lock);
	return packet;
}

static long sock_read(struct file *file, char __user *to, size_t count)
{
	struct sock *sk = file->object;
	struct packet *packet;
	char payload;

	while (!(packet = sock_dequeue(sk))) {
		if (READ_ONCE(file->nonblocking))
			return -EAGAIN;
		if (wait_event_interruptible(sk->readable, READ_ONCE(sk->queued)))
			return -EINTR;
	}
	payload = packet->payload;
	kfree(packet);
	return put_user(payload, to) ?: 1;
}

static const struct file_operations sock_ops = { sock_read, sock_write, sock_release };

static long sys_socket(long proc)
{
	struct sock *sk = kzalloc(sizeof(*sk), GFP_KERNEL);

	if (!sk)
		return -ENOMEM;
	atomic_set(&sk->refs, 1);
	sk->port = sk->peer = -1;
	spin_lock_init(&sk->lock);
	INIT_LIST_HEAD(&sk->packets);
	init_waitqueue_head(&sk->readable);
	timer_setup(&sk->keepalive, sock_keepalive, 0);
	INIT_WORK(&sk->reset_work, sock_reset);
	return file_open(pid_of(proc), &sock_ops, sk);
}

/* ---- Ports and options ---- */

static int table_grow(unsigned size)
{
	struct port_table *old = table_protected(port_table);
	struct port_table *table = kzalloc(struct_size(table, socks, size), GFP_KERNEL);

	if (!table)
		return -ENOMEM;
	table->size = size;
	for (unsigned port = 0; old && port < old->size; port++)
		RCU_INIT_POINTER(table->socks[port], table_protected(old->socks[port]));
	rcu_assign_pointer(port_table, table);
	if (!planted(table_grace))
		synchronize_rcu();
	kfree(old);
	return 0;
}

static long sock_bind(struct sock *sk, long port)
{
	long error = 0;

	mutex_lock(&table_lock);
	if (sk->port >= 0)
		error = -EINVAL;
	else if (port >= table_protected(port_table)->size)
		error = table_grow(port + 1);
	else if (rcu_access_pointer(table_protected(port_table)->socks[port]))
		error = -EADDRINUSE;
	if (!error) {
		sk->port = port;
		rcu_assign_pointer(table_protected(port_table)->socks[port], sk);
	}
	mutex_unlock(&table_lock);
	return error;
}

static long sock_connect(struct sock *sk, long port)
{
	WRITE_ONCE(sk->peer, port);
	return 0;
}

/* Rejects packets with this payload; 0 removes the filter. */
static long sock_set_filter(struct sock *sk, long rejected)
{
	struct filter *old, *filter = NULL;

	if (rejected) {
		filter = kmalloc(sizeof(*filter), GFP_KERNEL);
		if (!filter)
			return -ENOMEM;
		filter->rejected = rejected;
	}
	mutex_lock(&table_lock);
	old = table_protected(sk->filter);
	if (planted(filter_publish))
		RCU_INIT_POINTER(sk->filter, filter);
	else
		rcu_assign_pointer(sk->filter, filter);
	mutex_unlock(&table_lock);
	if (old)
		kfree_rcu(old, rcu);
	return 0;
}

static long sock_set_keepalive(struct sock *sk, long ticks)
{
	mod_timer(&sk->keepalive, jiffies + ticks);
	return 0;
}

static long sock_set_linger(struct sock *sk, long lingers)
{
	WRITE_ONCE(sk->lingers, lingers);
	return 0;
}

static long sock_call(long fd, long (*operation)(struct sock *, long), long value)
{
	struct file *file = file_get(fd, &sock_ops);
	long error;

	if (!file)
		return -ENOTSOCK;
	error = operation(file->object, value);
	file_put(file);
	return error;
}

#define SOCKET_SYSCALL(name, operation, description) \
	static long name(long fd, long value)        \
	{                                            \
		return sock_call(fd, operation, value); \
	}                                            \
	SNARL_SYSCALL(name, description)

static void net_init(void)
{
	mutex_lock(&table_lock);
	BUG_ON(table_grow(NR_PORTS / 2));
	mutex_unlock(&table_lock);
}

SNARL_INIT(net_init);
SNARL_SYSCALL(sys_socket, "socket(p: proc) -> fd");
SOCKET_SYSCALL(sys_bind, sock_bind, "bind(fd: fd, port: int[0:3])");
SOCKET_SYSCALL(sys_connect, sock_connect, "connect(fd: fd, port: int[0:3])");
SOCKET_SYSCALL(sys_set_filter, sock_set_filter, "set_filter(fd: fd, rejected: int[0:2])");
SOCKET_SYSCALL(sys_set_keepalive, sock_set_keepalive, "set_keepalive(fd: fd, ticks: int[1:4])");
SOCKET_SYSCALL(sys_set_linger, sock_set_linger, "set_linger(fd: fd, lingers: int[0:1])");
