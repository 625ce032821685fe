/**
 * What an argument is: a word, a location such as `*x`, a pointer to a word or to an `atomic_t`, a
 * lock, an SRCU domain, or a C11 memory order.
 */
export type Parameter = "word" | "location" | "pointer" | "atomic" | "lock" | "domain" | "order";

export interface Primitive {
  parameters: readonly Parameter[];
  returns: boolean;
  /** The C function or macro that it becomes. */
  callee: string;
  /** C text for further arguments. */
  suffix?: string;
}

const FORMS = ["", "_relaxed", "_acquire", "_release"];

/** The vocabulary of Linux's `linux-kernel.def`, and C11's atomics. */
export const PRIMITIVES = new Map<string, Primitive>();

function define(names: string, parameters: Parameter[], returns: boolean, callee?: string, suffix?: string): void {
  for (const name of names.split(" ")) PRIMITIVES.set(name, { parameters, returns, callee: callee ?? name, suffix });
}

function defineForms(names: string, parameters: Parameter[]): void {
  for (const name of names.split(" ")) for (const form of FORMS) define(name + form, parameters, true);
}

define("READ_ONCE", ["location"], true);
define("rcu_dereference lockless_dereference", ["location"], true, "litmus_dereference");
define("WRITE_ONCE smp_store_mb", ["location", "word"], false);
define("rcu_assign_pointer", ["location", "word"], false, "litmus_assign_pointer");
define("smp_load_acquire", ["pointer"], true);
define("smp_store_release", ["pointer", "word"], false);

define("barrier smp_mb smp_rmb smp_wmb smp_mb__before_atomic smp_mb__after_atomic", [], false);
define("smp_mb__after_spinlock smp_mb__after_unlock_lock", [], false);
define("smp_mb__after_srcu_read_unlock", [], false, "smp_mb");
define("smp_read_barrier_depends", [], false, "barrier");

defineForms("xchg", ["pointer", "word"]);
defineForms("cmpxchg", ["pointer", "word", "word"]);

define("spin_lock mtx_lock lock", ["lock"], false, "litmus_lock");
define("spin_unlock mtx_unlock unlock", ["lock"], false, "litmus_unlock");
define("spin_trylock", ["lock"], true, "litmus_trylock");
define("spin_is_locked", ["lock"], true, "litmus_is_locked");

define("rcu_read_lock rcu_read_unlock", [], false);
define("synchronize_rcu synchronize_rcu_expedited", [], false, "synchronize_rcu");
define("srcu_read_lock", ["domain"], true, "litmus_srcu_lock");
define("srcu_read_unlock", ["domain", "word"], false, "litmus_srcu_unlock");
define("synchronize_srcu synchronize_srcu_expedited", ["domain"], false, "litmus_srcu_synchronize");

define("atomic_read atomic_read_acquire", ["atomic"], true);
define("atomic_set atomic_set_release", ["atomic", "word"], false);
define("atomic_inc atomic_dec", ["atomic"], false);
define("atomic_add atomic_sub atomic_and atomic_or atomic_xor atomic_andnot", ["word", "atomic"], false);
define("atomic_inc_and_test atomic_dec_and_test", ["atomic"], true);
define("atomic_sub_and_test atomic_add_negative", ["word", "atomic"], true);
for (const form of FORMS.slice(1))
  define(`atomic_add_negative${form}`, ["word", "atomic"], true, `0 > atomic_add_return${form}`);
define("atomic_add_unless", ["atomic", "word", "word"], true);
defineForms("atomic_inc_return atomic_dec_return atomic_fetch_inc atomic_fetch_dec", ["atomic"]);
defineForms("atomic_add_return atomic_sub_return atomic_fetch_add atomic_fetch_sub", ["word", "atomic"]);
defineForms("atomic_fetch_and atomic_fetch_or atomic_fetch_xor atomic_fetch_andnot", ["word", "atomic"]);
defineForms("atomic_xchg", ["atomic", "word"]);
defineForms("atomic_cmpxchg", ["atomic", "word", "word"]);

define("atomic_thread_fence", ["order"], false, "__atomic_thread_fence");
define("atomic_load", ["pointer"], true, "__atomic_load_n", "__ATOMIC_SEQ_CST");
define("atomic_store", ["pointer", "word"], false, "__atomic_store_n", "__ATOMIC_SEQ_CST");
define("atomic_exchange", ["pointer", "word"], true, "__atomic_exchange_n", "__ATOMIC_SEQ_CST");
define("atomic_load_explicit", ["pointer", "order"], true, "__atomic_load_n");
define("atomic_store_explicit", ["pointer", "word", "order"], false, "__atomic_store_n");
define("atomic_exchange_explicit", ["pointer", "word", "order"], true, "__atomic_exchange_n");
for (const operation of ["add", "sub", "and", "or", "xor"])
  define(`atomic_fetch_${operation}_explicit`, ["pointer", "word", "order"], true, `__atomic_fetch_${operation}`);
for (const strength of ["strong", "weak"]) {
  const name = `atomic_compare_exchange_${strength}`;
  const operands: Parameter[] = ["pointer", "pointer", "word"];
  define(name, operands, true, `litmus_cas_${strength}`, "__ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST");
  define(`${name}_explicit`, [...operands, "order", "order"], true, `litmus_cas_${strength}`);
}

export const MEMORY_ORDERS = new Map(
  ["relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst"].map((order) => [
    `memory_order_${order}`,
    `__ATOMIC_${order.toUpperCase()}`,
  ]),
);

/** Whether C11 allows the order as the last argument of the primitive. The compiler would drop the access. */
export function allowsLastOrder(name: string, order: string): boolean {
  if (name === "atomic_store_explicit") return /relaxed|release|seq_cst/.test(order);
  return !/load|compare/.test(name) || !/release|acq_rel/.test(order);
}
