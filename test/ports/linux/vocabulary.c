/* The values that the helpers give, and the forms of each primitive that no driver uses. */
#include <linux/bitmap.h>
#include <linux/circ_buf.h>
#include <linux/completion.h>
#include <linux/delay.h>
#include <linux/dma-mapping.h>
#include <linux/hashtable.h>
#include <linux/interrupt.h>
#include <linux/irq_work.h>
#include <linux/kref.h>
#include <linux/ktime.h>
#include <linux/module.h>
#include <linux/percpu.h>
#include <linux/random.h>
#include <linux/rwsem.h>
#include <linux/seqlock.h>
#include <linux/swait.h>
#include <linux/wait_bit.h>

#define expect snarl_assert

static void arithmetic(void)
{
	u64 n = 10000000007ULL;
	char text[min(4, 9)];
	int parsed;

	expect(ALIGN(13, 8) == 16 && round_down(13, 8) == 8 && DIV_ROUND_UP(7, 2) == 4 && DIV_ROUND_CLOSEST(-7, 2) == -4);
	expect(ilog2(33) == 5 && roundup_pow_of_two(33) == 64 && is_power_of_2(64) && !is_power_of_2(0));
	expect(do_div(n, 10) == 7 && n == 1000000000 && clamp(parsed = 9, 1, 5) == 5 && min_not_zero(0, 3) == 3);
	expect(size_mul(1U << 20, 1U << 20) == SIZE_MAX && !kmalloc_array(1U << 20, 1U << 20, GFP_KERNEL));
	expect(GENMASK(5, 2) == 0x3c && fls(0x80) == 8 && __ffs(0x80) == 7 && ffz(7) == 3 && hweight8(0x1ff) == 8);
	expect(CIRC_CNT(1, 6, 8) == 3 && CIRC_SPACE(1, 6, 8) == 4 && CIRC_CNT_TO_END(1, 6, 8) == 2);
	expect(strscpy(text, "hello", sizeof(text)) == -E2BIG && !strcmp(text, "hel"));
	expect(scnprintf(text, sizeof(text), "%d", 12345) == 3 && !kstrtoint(text, 10, &parsed) && parsed == 123);
	expect(PTR_ERR(ERR_PTR(-EIO)) == -EIO && IS_ERR_OR_NULL(NULL) && !IS_ERR(text) && be16_to_cpu(0x1234) == 0x3412);
	expect(time_after(1UL, -1UL) && ktime_ms_delta(ktime_set(2, 0), ms_to_ktime(500)) == 1500);
	expect(get_random_u32_below(3) < 3);
}

static void atomics(void)
{
	atomic_t a = ATOMIC_INIT(1);
	atomic64_t wide = ATOMIC64_INIT(0xffffffff);
	refcount_t count = REFCOUNT_INIT(2);
	DECLARE_BITMAP(map, 40) = { 0 };
	unsigned long bit, sum = 0;
	int old = 5;
	u8 byte = 1;

	expect(atomic_add_return(2, &a) == 3 && atomic_fetch_andnot(1, &a) == 3 && atomic_xchg(&a, 4) == 2);
	expect(!atomic_try_cmpxchg(&a, &old, 9) && old == 4 && atomic_cmpxchg_release(&a, 4, 0) == 4);
	expect(!atomic_inc_not_zero(&a) && atomic_dec_if_positive(&a) == -1 && atomic_add_negative(-1, &a) && atomic_inc_and_test(&a));
	expect(atomic64_inc_return(&wide) == 1LL << 32 && cmpxchg(&byte, 1, 2) == 1 && xchg_relaxed(&byte, 3) == 2);
	expect(!refcount_dec_if_one(&count) && refcount_dec_not_one(&count) && refcount_dec_if_one(&count));
	expect(!refcount_inc_not_zero(&count));
	bitmap_set(map, 30, 4);
	expect(test_and_clear_bit(31, map) && !test_and_change_bit(39, map) && bitmap_weight(map, 40) == 4);
	for_each_set_bit(bit, map, 40)
		sum += bit;
	expect(sum == 30 + 32 + 33 + 39 && find_next_zero_bit(map, 40, 32) == 34);
}

struct item { int key; struct list_head link; struct hlist_node node; };

static int digits(struct list_head *list)
{
	struct item *item;
	int forward = 0, backward = 0, scale = 1;

	list_for_each_entry(item, list, link)
		forward = 10 * forward + item->key;
	list_for_each_entry_reverse(item, list, link)
		backward += scale * item->key, scale *= 10;
	expect(forward == backward);
	return forward;
}

static void lists(void)
{
	struct item items[] = { { 1 }, { 2 }, { 3 }, { 4 }, { 5 } }, *item;
	DECLARE_HASHTABLE(table, 2);
	struct hlist_node *next;
	LIST_HEAD(list);
	LIST_HEAD(other);
	int bucket, sum = 0;

	hash_init(table);
	for (int i = 0; i < 4; i++) {
		list_add_tail(&items[i].link, &list);
		hash_add(table, &items[i].node, items[i].key);
	}
	list_move(&items[2].link, &list);
	list_rotate_left(&list);
	expect(digits(&list) == 1243);
	list_replace_init(&items[1].link, &items[4].link);
	list_cut_position(&other, &list, &items[4].link);
	expect(digits(&other) == 15 && digits(&list) == 43 && list_empty_careful(&items[1].link));
	list_splice_tail_init(&other, &list);
	expect(digits(&list) == 4315 && list_is_last(&items[4].link, &list) && !list_first_entry_or_null(&other, struct item, link));
	hash_for_each_safe(table, bucket, next, item, node) {
		sum += item->key;
		hash_del(&item->node);
	}
	expect(sum == 10 && hash_empty(table) && !hash_hashed(&items[0].node));
}

static DEFINE_PER_CPU(int, slot);

static void contexts(void)
{
	unsigned long outer, inner;
	seqlock_t sequence;
	int pass = 1;

	expect(in_task() && preemptible() && !in_interrupt());
	local_irq_save(outer);
	local_irq_save(inner);
	local_irq_restore(inner);
	expect(irqs_disabled() && irqs_disabled_flags(inner));
	this_cpu_write(slot, 1);
	expect(this_cpu_cmpxchg(slot, 1, 2) == 1 && __this_cpu_xchg(slot, 3) == 2 && this_cpu_dec_return(slot) == 2);
	local_irq_restore(outer);
	local_bh_disable();
	expect(in_softirq() && !in_serving_softirq() && rcu_read_lock_bh_held());
	cant_sleep();
	local_bh_enable();
	scoped_guard(migrate) {
		int cpu = smp_processor_id();

		cond_resched();
		expect(cpu == smp_processor_id());
	}
	seqlock_init(&sequence);
	read_seqbegin_or_lock(&sequence, &pass);
	expect(spin_is_locked(&sequence.lock) && !need_seqretry(&sequence, pass));
	cond_resched_lock(&sequence.lock);
	done_seqretry(&sequence, pass);
	lockdep_assert_not_held(&sequence.lock);
}

struct deferred {
	struct timer_list timer;
	struct delayed_work work;
	struct irq_work interrupt;
	struct swait_queue_head queue;
	int runs;
};

static void never(struct timer_list *timer) {}
static void count_run(struct work_struct *work) { container_of(work, struct deferred, work.work)->runs++; }

static void interrupt_self(struct irq_work *work)
{
	struct deferred *all = container_of(work, struct deferred, interrupt);

	expect(in_hardirq());
	WRITE_ONCE(all->runs, 0);
	swake_up_one(&all->queue);
}

static void time_and_deferrals(void)
{
	struct deferred all = { .interrupt = IRQ_WORK_INIT(interrupt_self) };
	DECLARE_COMPLETION_ONSTACK(done);
	ktime_t start = ktime_get();

	complete(&done);
	expect(wait_for_completion_timeout(&done, 0) == 1 && !try_wait_for_completion(&done));
	expect(!wait_for_completion_interruptible_timeout(&done, 2) && !schedule_timeout_uninterruptible(2));
	expect(!wait_var_event_timeout(&done, false, 2));
	usleep_range(1000, 2000);
	mdelay(3);
	expect(ktime_ms_delta(ktime_get(), start) >= 10);

	timer_setup_on_stack(&all.timer, never, TIMER_PINNED);
	expect(!del_timer(&all.timer) && !mod_timer_pending(&all.timer, jiffies) && !mod_timer(&all.timer, jiffies + HZ));
	timer_shutdown_sync(&all.timer);
	expect(!mod_timer(&all.timer, jiffies) && !timer_pending(&all.timer));

	INIT_DELAYED_WORK_ONSTACK(&all.work, count_run);
	expect(!flush_delayed_work(&all.work) && schedule_delayed_work(&all.work, 1000 * HZ));
	flush_delayed_work(&all.work);
	expect(all.runs == 1 && !delayed_work_pending(&all.work) && !cancel_delayed_work_sync(&all.work));

	init_swait_queue_head(&all.queue);
	expect(irq_work_queue(&all.interrupt));
	swait_event_exclusive(all.queue, !READ_ONCE(all.runs));
	irq_work_sync(&all.interrupt);
}

static void memory(void)
{
	char *text = krealloc(kstrdup("abc", GFP_KERNEL), 16, GFP_KERNEL);
	unsigned long page = get_zeroed_page(GFP_KERNEL);
	dma_addr_t address;
	u32 *ring = dma_alloc_coherent(NULL, 8, &address, GFP_KERNEL);

	writel(7, phys_to_virt(address + 4));
	expect(ksize(text) == 16 && !strcmp(text, "abc") && IS_ALIGNED(page, PAGE_SIZE) && ring[1] == 7);
	expect(kmalloc(0, GFP_KERNEL) == ZERO_SIZE_PTR);
	dma_free_coherent(NULL, 8, ring, address);
	free_page(page);
	kfree(text);
}

static long sys_try(long group)
{
	static void (*const groups[])(void) = { arithmetic, atomics, lists, contexts, time_and_deferrals, memory };

	groups[group]();
	return 0;
}

SNARL_SYSCALL(sys_try, "try(group: int[0:5])");
