/* A configuration pointer, a list and a hash table under RCU, and a hook under SRCU. */
#include <linux/delay.h>
#include <linux/hashtable.h>
#include <linux/mutex.h>
#include <linux/rculist.h>
#include <linux/slab.h>
#include <linux/srcu.h>
#include "../twin.h"

TWIN(no_grace_period, "memory", "use-after-free .*in sys_(get|set)");
TWIN(no_release, "data-race|assertion", "sys_get");
TWIN(unlocks_early, "memory", "use-after-free .*in sys_(get|set)");
TWIN(sleeps_in_reader, "lock-misuse", "invalid context in sys_get");
TWIN(stays_reader, "lock-misuse", "left open on return in sys_find");
TWIN(frees_at_once, "memory", "use-after-free .*in (sys_find|sys_remove|free_rule)");
TWIN(plain_list_del, "memory|data-race", "sys_(find|remove)");
TWIN(wrong_domain, "memory", "use-after-free .*in sys_(call|replace)_hook");

struct config { int value, doubled; struct rcu_head rcu; };
static struct config __rcu *config, *hook;
static DEFINE_MUTEX(update_lock);
DEFINE_STATIC_SRCU(hook_domain);

static struct config *new_config(int value)
{
	struct config *fresh = kmalloc(sizeof(*fresh), GFP_KERNEL | __GFP_NOFAIL);

	fresh->value = value;
	fresh->doubled = 2 * value;
	return fresh;
}

static long sys_set(long value)
{
	struct config *fresh = new_config(value), *old;

	mutex_lock(&update_lock);
	old = rcu_dereference_protected(config, lockdep_is_held(&update_lock));
	if (no_release)
		RCU_INIT_POINTER(config, fresh);
	else
		rcu_assign_pointer(config, fresh);
	mutex_unlock(&update_lock);
	if (value & 1) {
		kfree_rcu(old, rcu);
		return 0;
	}
	if (!no_grace_period)
		synchronize_rcu();
	kfree(old);
	return 0;
}

static long sys_get(void)
{
	struct config *seen;

	rcu_read_lock();
	seen = rcu_dereference(config);
	if (sleeps_in_reader)
		cond_resched();
	if (unlocks_early)
		rcu_read_unlock();
	BUG_ON(seen && (!seen->value || seen->doubled != 2 * seen->value));
	if (!unlocks_early)
		rcu_read_unlock();
	return 0;
}

struct rule {
	struct list_head link;
	struct hlist_node node;
	struct rcu_head rcu;
	int key;
};
static LIST_HEAD(rules);
static DEFINE_HASHTABLE(by_key, 1);
static atomic_t live_rules;

static long sys_insert(long key)
{
	struct rule *rule = kmalloc(sizeof(*rule), GFP_KERNEL | __GFP_NOFAIL);

	rule->key = key;
	atomic_inc(&live_rules);
	guard(mutex)(&update_lock);
	if (key & 1)
		list_add_rcu(&rule->link, &rules);
	else
		list_add_tail_rcu(&rule->link, &rules);
	hash_add_rcu(by_key, &rule->node, key);
	return 0;
}

static void free_rule(struct rcu_head *head)
{
	kfree(container_of(head, struct rule, rcu));
	atomic_dec(&live_rules);
}

static long sys_remove(long key)
{
	struct rule *rule;

	guard(mutex)(&update_lock);
	list_for_each_entry(rule, &rules, link) {
		if (rule->key != key)
			continue;
		if (plain_list_del)
			list_del(&rule->link);
		else
			list_del_rcu(&rule->link);
		hash_del_rcu(&rule->node);
		if (frees_at_once)
			free_rule(&rule->rcu);
		else
			call_rcu(&rule->rcu, free_rule);
		return 0;
	}
	return -ENOENT;
}

static long sys_find(long key)
{
	struct rule *rule;
	int found = 0;

	rcu_read_lock();
	list_for_each_entry_rcu(rule, &rules, link) {
		BUG_ON(!rule->key);
		found += rule->key == key;
	}
	if (stays_reader && found)
		return found;
	rcu_read_unlock();
	rcu_read_lock_bh();
	hash_for_each_possible_rcu(by_key, rule, node, key)
		found += rule->key == key;
	rcu_read_unlock_bh();
	return found;
}

static long sys_call_hook(void)
{
	int index = srcu_read_lock(&hook_domain);
	struct config *seen = srcu_dereference(hook, &hook_domain);

	msleep(1);
	BUG_ON(seen && seen->value != 1);
	srcu_read_unlock(&hook_domain, index);
	return 0;
}

static long sys_replace_hook(void)
{
	struct config *old = xchg(&hook, new_config(1));

	if (wrong_domain)
		synchronize_rcu();
	else
		synchronize_srcu(&hook_domain);
	kfree(old);
	return 0;
}

static void check_rules(void)
{
	rcu_barrier();
	BUG_ON(list_count_nodes(&rules) != atomic_read(&live_rules));
}

SNARL_SYSCALL(sys_set, "set(value: int[1:4])");
SNARL_SYSCALL(sys_get, "get()");
SNARL_SYSCALL(sys_insert, "insert(key: int[1:2])");
SNARL_SYSCALL(sys_remove, "remove(key: int[1:2])");
SNARL_SYSCALL(sys_find, "find(key: int[1:2])");
SNARL_SYSCALL(sys_call_hook, "call_hook()");
SNARL_SYSCALL(sys_replace_hook, "replace_hook()");
SNARL_CHECK(check_rules);
