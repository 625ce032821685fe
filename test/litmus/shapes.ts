import type { ModelName } from "../../src/model/options.js";

/** A program, one outcome with `&` for "and", and the strongest model that shows it. */
export type Shape = [name: string, threads: string[], outcome: string, strongest: ModelName | "none", initial?: string];

const messagePassing = (name: string, send: string, receive: string, strongest: Shape[3]): Shape => [
  `message passing, ${name}`,
  [`W(x,1); ${send};`, `${receive}; r1 = R(x);`],
  "1:r0=1 & 1:r1=0",
  strongest,
];

const storeBuffering = (name: string, between: string, strongest: Shape[3]): Shape => [
  `store buffering, ${name}`,
  [`W(x,1); ${between}; r0 = R(y);`, "W(y,1); smp_mb(); r0 = R(x);"],
  "0:r0=0 & 1:r0=0",
  strongest,
];

const iriw = (name: string, between: string, strongest: Shape[3]): Shape => [
  `IRIW, ${name}`,
  ["W(x,1);", "W(y,1);", `r0 = R(x); ${between}; r1 = R(y);`, `r0 = R(y); ${between}; r1 = R(x);`],
  "2:r0=1 & 2:r1=0 & 3:r0=1 & 3:r1=0",
  strongest,
];

const wrc = (name: string, relay: string, strongest: Shape[3]): Shape => [
  `WRC, ${name}`,
  ["W(x,1);", `r0 = R(x); ${relay};`, "r0 = R(y); smp_rmb(); r1 = R(x);"],
  "1:r0=1 & 2:r0=1 & 2:r1=0",
  strongest,
];

const twoPlusTwo = (name: string, between: string, strongest: Shape[3]): Shape => [
  `2+2W, ${name}`,
  [`W(x,1); ${between}; W(y,2);`, `W(y,1); ${between}; W(x,2);`],
  "x=1 & y=1",
  strongest,
];

const RELEASE = "smp_store_release(y,1)";
const ACQUIRE = "r0 = smp_load_acquire(y)";
const load = (place: string, order: string): string => `atomic_load_explicit(${place}, memory_order_${order})`;
const store = (place: string, order: string): string => `atomic_store_explicit(${place}, 1, memory_order_${order})`;
const fence = (order: string): string => `atomic_thread_fence(memory_order_${order})`;
const c11StoreBuffering = (stores: string, loads: string, strongest: Shape[3]): Shape => [
  `C11 store buffering, ${stores} stores and ${loads} loads`,
  [`${store("x", stores)}; r0 = ${load("y", loads)};`, `${store("y", stores)}; r0 = ${load("x", loads)};`],
  "0:r0=0 & 1:r0=0",
  strongest,
];
const inReader = (code: string): string => `rcu_read_lock(); ${code} rcu_read_unlock();`;
const inSrcuReader = (code: string): string => `i = srcu_read_lock(s); ${code} srcu_read_unlock(s, i);`;

export const SHAPES: Shape[] = [
  messagePassing("no barrier", "W(y,1)", "r0 = R(y)", "weak"),
  messagePassing("only smp_wmb", "smp_wmb(); W(y,1)", "r0 = R(y)", "weak"),
  messagePassing("only smp_mb on the writer", "smp_mb(); W(y,1)", "r0 = R(y)", "weak"),
  messagePassing("only smp_rmb", "W(y,1)", "r0 = R(y); smp_rmb()", "weak"),
  messagePassing("the barriers swapped", "smp_rmb(); W(y,1)", "r0 = R(y); smp_wmb()", "weak"),
  messagePassing("smp_wmb and smp_rmb", "smp_wmb(); W(y,1)", "r0 = R(y); smp_rmb()", "none"),
  messagePassing("release and acquire", RELEASE, ACQUIRE, "none"),
  messagePassing("an address dependency", RELEASE, "r0 = R(y); x = x + (r0 ^ r0)", "none"),
  messagePassing("a dependency through memory", RELEASE, "r0 = R(y); W(z, r0 ^ r0); x = x + R(z)", "none"),
  messagePassing("a dependency through xchg", RELEASE, "r0 = R(y); xchg_relaxed(z, r0 ^ r0); x = x + R(z)", "none"),
  messagePassing("a control dependency", RELEASE, "r0 = R(y); if (r0) barrier()", "weak"),
  messagePassing("relaxed atomics", "atomic_inc(y)", "r0 = atomic_fetch_or_relaxed(0, y)", "weak"),
  messagePassing("release and acquire atomics", "atomic_inc_return_release(y)", "r0 = xchg_acquire(y, 2)", "none"),
  messagePassing("an acquire where a release belongs", "xchg_acquire(y,1)", ACQUIRE, "weak"),
  messagePassing("a failed cmpxchg", RELEASE, "r0 = cmpxchg(y, 5, 6)", "weak"),
  messagePassing("a lock between the stores", "spin_lock(s); W(y,1); spin_unlock(s)", ACQUIRE, "weak"),
  messagePassing("unlock and lock", "spin_lock(s); spin_unlock(s); spin_lock(t); W(y,1)", ACQUIRE, "none"),
  messagePassing("a failed trylock", "smp_wmb(); spin_lock(s)", "r0 = !spin_trylock(s); smp_rmb()", "none"),
  messagePassing("C11 fences", `${fence("release")}; W(y,1)`, `r0 = R(y); ${fence("acquire")}`, "none"),
  messagePassing("C11 fences swapped", `${fence("acquire")}; W(y,1)`, `r0 = R(y); ${fence("release")}`, "weak"),

  storeBuffering("no barrier", "", "tso"),
  storeBuffering("smp_wmb and smp_rmb", "smp_wmb(); smp_rmb()", "tso"),
  storeBuffering("reading its own store", "r1 = smp_load_acquire(x)", "tso"),
  storeBuffering("smp_mb", "smp_mb()", "none"),
  storeBuffering("smp_store_mb", "smp_store_mb(*z, 1)", "none"),
  storeBuffering("xchg", "xchg(z,1)", "none"),
  storeBuffering("xchg_relaxed", "xchg_relaxed(z,1)", "weak"),
  storeBuffering("atomic_inc", "atomic_inc(z)", "weak"),
  storeBuffering("smp_mb__before_atomic", "smp_mb__before_atomic(); atomic_inc(z)", "none"),
  storeBuffering("smp_mb__after_atomic", "atomic_inc(z); smp_mb__after_atomic()", "none"),
  storeBuffering("smp_mb__after_atomic after no atomic", "atomic_set(z,1); smp_mb__after_atomic()", "tso"),
  storeBuffering("a lock", "spin_lock(s)", "weak"),
  storeBuffering("unlock and lock", "spin_lock(s); spin_unlock(s); spin_lock(t)", "weak"),
  storeBuffering("smp_mb__after_spinlock", "spin_lock(s); smp_mb__after_spinlock()", "none"),
  storeBuffering("a grace period", "synchronize_rcu()", "none"),
  c11StoreBuffering("release", "seq_cst", "tso"),
  c11StoreBuffering("seq_cst", "acquire", "weak"),
  c11StoreBuffering("seq_cst", "seq_cst", "none"),

  iriw("smp_rmb", "smp_rmb()", "weak"),
  iriw("smp_mb", "smp_mb()", "none"),
  wrc("a data dependency", "W(y,r0)", "weak"),
  wrc("smp_wmb", "smp_wmb(); W(y,1)", "weak"),
  wrc("a release", RELEASE, "none"),
  twoPlusTwo("no barrier", "", "weak"),
  twoPlusTwo("smp_wmb", "smp_wmb()", "weak"),
  twoPlusTwo("smp_mb", "smp_mb()", "none"),

  ["interleaving", ["W(x,1); W(x,2);", "r0 = R(x); r1 = R(x);"], "1:r0=1 & 1:r1=2", "sc"],
  ["coherence of two loads", ["W(x,1); W(x,2);", "r0 = R(x); r1 = R(x);"], "1:r0=2 & 1:r1=1", "none"],
  ["coherence of a load and a store", ["W(x,1);", "r0 = R(x); W(x,2);"], "1:r0=1 & x=1", "none"],
  ["coherence of a store and a load", ["W(x,1);", "W(x,2); r0 = R(x);"], "1:r0=1 & x=2", "none"],
  ["a dependent store stays last", [`W(x,1); ${RELEASE};`, "r0 = R(y); if (r0) W(x,2);"], "1:r0=1 & x=1", "none"],
  ["no store inside an atomic", ["r0 = atomic_fetch_add_relaxed(1,x);", "W(x,5);"], "0:r0=0 & x=1", "none"],
  ["no lost increment", ["atomic_inc(x);", "atomic_inc(x);", "atomic_add_unless(x,1,9);"], "x!=3", "none"],
  [
    "a release sequence",
    [`W(x,1); ${RELEASE};`, "atomic_inc(y);", `${ACQUIRE}; r1 = R(x);`],
    "2:r0=2 & 2:r1=0",
    "none",
  ],
  [
    "a full barrier reaches a third CPU through a dependency",
    ["W(x,1); smp_mb(); W(y,1);", "r0 = R(y); W(z,r0);", "r0 = smp_load_acquire(z); r1 = R(x);"],
    "2:r0=1 & 2:r1=0",
    "none",
  ],
  [
    "a weak compare-and-exchange may fail for no reason",
    ["r0 = atomic_compare_exchange_weak(x, y, 1);"],
    "0:r0=0",
    "sc",
  ],
  ["a strong one may not", ["r0 = atomic_compare_exchange_strong(x, y, 1);"], "0:r0=0", "none"],
  ["a C11 mutex", ["mtx_lock(s); *x += 1; mtx_unlock(s);", "mtx_lock(s); *x += 1; mtx_unlock(s);"], "x=1", "none"],
  ["a loop", [`W(x,1); ${RELEASE};`, "while (!smp_load_acquire(y)); r0 = R(x);"], "1:r0=0", "none"],
  [
    "rcu_dereference",
    ["W(x,1); rcu_assign_pointer(*y,x);", "r0 = rcu_dereference(*y); r1 = R(r0);"],
    "1:r0=x & 1:r1=0",
    "none",
    "y=z;",
  ],

  ["a reader", ["W(x,1); synchronize_rcu(); W(y,1);", inReader("r0 = R(y); r1 = R(x);")], "1:r0=1 & 1:r1=0", "none"],
  [
    "a reader's stores",
    ["W(x,1); synchronize_rcu(); r0 = R(y);", inReader("W(y,1); r0 = R(x);")],
    "0:r0=0 & 1:r0=0",
    "none",
  ],
  [
    "two readers outlast one grace period",
    ["W(x,1); synchronize_rcu(); r0 = R(y);", inReader("W(y,1); r0 = R(z);"), inReader("W(z,1); r0 = R(x);")],
    "0:r0=0 & 1:r0=0 & 2:r0=0",
    "tso",
  ],
  ["SRCU", ["W(x,1); synchronize_srcu(s); W(y,1);", inSrcuReader("r1 = R(x); r0 = R(y);")], "1:r0=1 & 1:r1=0", "none"],
  [
    "SRCU beside RCU",
    ["W(x,1); synchronize_srcu(s); W(y,1);", inSrcuReader("r1 = R(x); synchronize_rcu(); r0 = R(y);")],
    "1:r0=1 & 1:r1=0",
    "none",
  ],
  [
    "another SRCU domain",
    ["W(x,1); synchronize_srcu(t); W(y,1);", inSrcuReader("r1 = R(x); r0 = R(y);")],
    "1:r0=1 & 1:r1=0",
    "sc",
  ],
];
