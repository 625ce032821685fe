/**
 * Each bundled harness, with the races that the unmodified tree has (docs/linux.md explains them), one weakening, and
 * what that must bring out. Those marked `slow` run only with SNARL_LINUX_ALL=1.
 */
export const HARNESSES = [
  {
    name: "llist",
    edit: { file: "lib/llist.c", from: "try_cmpxchg(", to: "try_cmpxchg_relaxed(" },
    finds: /data-race in consume \/ new_item/,
  },
  {
    name: "kfifo",
    slow: true,
    edit: {
      file: "include/linux/kfifo.h",
      from: /spin_lock_irqsave.*\n(\t__ret = kfifo_in\(.*\n)\tspin_unlock_irqrestore.*/,
      to: "\\\n$1\\",
    },
    finds: /data-race in .*(__kfifo_in|kfifo_unused)/,
  },
  {
    name: "ptr_ring",
    known: /data-race in __ptr_ring_discard_one \/ __ptr_ring_produce/,
    edit: { file: "include/linux/ptr_ring.h", from: "smp_wmb();", to: "" },
    finds: /data-race in sys_consume \/ sys_produce/,
  },
  {
    name: "osq_lock",
    slow: true,
    known: /data-race in osq_\w+ \/ osq_\w+/,
    edit: { file: "kernel/locking/osq_lock.c", from: "atomic_xchg(&lock->tail", to: "atomic_xchg_relaxed(&lock->tail" },
    finds: /^(?!KCSAN)/,
  },
  {
    name: "qspinlock",
    edit: { file: "kernel/locking/qspinlock.c", from: "atomic_cond_read_acquire(", to: "atomic_cond_read_relaxed(" },
    finds: /data-race in increment_and_unlock/,
  },
  {
    name: "eventfd",
    slow: true,
    known: /data-race in .*eventfd_poll/,
    edit: {
      file: "fs/eventfd.c",
      from: /spin_lock_irqsave.*([^}]*?)spin_unlock_irqrestore.*/,
      to: "$1",
    },
    finds: /^(?!.*eventfd_poll).*(eventfd_signal|wake_up)/,
  },
  {
    name: "xarray",
    slow: true,
    known: /data-race in .*(xas_delete_node|radix_tree_node_rcu_free)|use-after-free Read in xas?_/,
    edit: { file: "lib/xarray.c", from: "rcu_assign_pointer(*slot, entry)", to: "RCU_INIT_POINTER(*slot, entry)" },
    finds: /sys_load/,
  },
  {
    name: "rhashtable",
    slow: true,
    known: /data-race in .*rht_ptr/,
    edit: {
      file: "include/linux/rhashtable.h",
      from: "rcu_assign_pointer(*bkt, (void *)obj)",
      to: "RCU_INIT_POINTER(*bkt, (void *)obj)",
    },
    finds: /^(?!.*rht_ptr)/,
  },
  {
    name: "sbitmap",
    slow: true,
    known: /data-race in .*(__sbitmap_get_word|sbitmap_deferred_clear)/,
    edit: { file: "lib/sbitmap.c", from: /smp_mb__before_atomic\(\);(?=\n\tsbitmap_deferred_clear_bit)/, to: "" },
    finds: /data-race in sys_use_tag \/ sys_use_tag/,
  },
  {
    name: "refcount",
    slow: true,
    edit: { file: "include/linux/refcount.h", from: "atomic_fetch_sub_release(", to: "atomic_fetch_sub_relaxed(" },
    finds: /data-race in put \/ sys_use/,
  },
  {
    name: "seqlock",
    edit: { file: "include/linux/seqlock.h", from: /smp_rmb\(\);(?=\n\treturn do___read_seqcount_retry)/, to: "" },
    finds: /sys_get/,
  },
  {
    name: "mutex",
    slow: true,
    edit: { file: "kernel/locking/mutex.c", from: "try_cmpxchg_release(", to: "try_cmpxchg_relaxed(" },
    finds: /data-race in increment_and_unlock/,
  },
  {
    name: "rwsem",
    slow: true,
    known: /data-race in rwsem_down_write_slowpath \/ rwsem_try_write_lock/,
    edit: { file: "kernel/locking/rwsem.c", from: "fetch_add_release(", to: "fetch_add_relaxed(" },
    finds: /data-race in .*sys_change$/,
  },
];
