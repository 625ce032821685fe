import { MEMORY_ORDERS, type Parameter, PRIMITIVES, type Primitive } from "./primitives.js";
import { placesOf } from "./proposition.js";
import {
  type Expression,
  type LitmusTest,
  type Place,
  placeText,
  type Statement,
  sortPlaces,
  type Value,
} from "./test.js";

/** Each place has a cell of its own, with room after it. */
export const WORDS_PER_PLACE = 2;

/**
 * Barriers, atomics and RCU are those of the headers that targets use. Locks sleep instead of
 * spinning, because a spinning lock is also an RCU reader and LKMM's is not. A test that looks at a
 * lock gets a lock word, which it may read stale.
 */
const PRELUDE = `#include <snarl.h>
#include <asm/barrier.h>
#include <linux/atomic.h>
#include <linux/rcupdate.h>

#define litmus_dereference(x) ((int)rcu_dereference(*(void **)&(x)))
#define litmus_assign_pointer(x, value) rcu_assign_pointer(*(void **)&(x), (void *)(value))
#define litmus_cas_strong(p, expected, value, success, failure) \\
	__atomic_compare_exchange_n(p, expected, value, 0, success, failure)
#define litmus_cas_weak(p, expected, value, success, failure) \\
	(snarl_choose(2) ? (*(expected) = __atomic_load_n(p, failure), 0) : litmus_cas_strong(p, expected, value, success, failure))

static void litmus_lock(int *lock, int has_word)
{
	snarl_lock(lock, SNARL_LOCK_ANY_OWNER);
	if (has_word)
		xchg_relaxed(lock, 1);
}

static void litmus_unlock(int *lock, int has_word)
{
	if (has_word)
		smp_store_release(lock, 0);
	snarl_unlock(lock, 0);
}

static int litmus_is_locked(int *lock, int has_word)
{
	return READ_ONCE(*lock);
}

static int litmus_trylock(int *lock, int has_word)
{
	if (READ_ONCE(*lock))
		return 0;
	litmus_lock(lock, has_word);
	return 1;
}

/* A test's only domain is the machine's RCU. Otherwise each reader has a lock for a grace period to wait for. */
static int litmus_srcu_lock(char *readers, int self, int count)
{
	if (readers)
		snarl_lock(readers + 4 * self, SNARL_LOCK_RECURSIVE);
	else
		rcu_read_lock();
	return 0;
}

static void litmus_srcu_unlock(char *readers, int self, int count, int index)
{
	if (readers)
		snarl_unlock(readers + 4 * self, 0);
	else
		rcu_read_unlock();
}

static void litmus_srcu_synchronize(char *readers, int self, int count)
{
	if (!readers) {
		synchronize_rcu();
		return;
	}
	smp_mb();
	for (int i = 0; i < count; i++) {
		snarl_lock(readers + 4 * i, 0);
		snarl_unlock(readers + 4 * i, 0);
	}
	smp_mb();
}
`;

/** The program runs the test that its first choice names, each thread on a CPU of its own. */
const MAIN = `
int main(void)
{
	void (*const *threads)(void) = litmus_tests[snarl_choose(sizeof(litmus_tests) / sizeof(*litmus_tests))];
	int ids[SNARL_MAX_CPUS], count = 0;

	for (; threads[count]; count++)
		ids[count] = snarl_thread_create(threads[count], 0, 0, "P", 0);
	for (int i = 0; i < count; i++)
		snarl_thread_join(ids[i]);
	return 0;
}
`;

/** The C array that holds the places of the test at `index`. */
export function memoryName(index: number): string {
  return `litmus_memory_${index}`;
}

/** The places in a test's array: its variables, then the registers whose final values matter. */
export function layoutOf(test: LitmusTest): Place[] {
  const wanted = sortPlaces([...test.shown, ...(test.filter ? placesOf(test.filter) : [])]);
  const variables = [...test.variables.keys()].map((name) => ({ thread: -1, name }));
  return [...variables, ...wanted.filter((place) => place.thread >= 0)];
}

/** One C program for all the tests. Build it without optimisation, so that every access and dependency stays. */
export function translate(tests: readonly LitmusTest[]): string {
  const bodies = tests.map((test, index) => new TestWriter(test, index).text());
  const table = tests.map((_, index) => `litmus_threads_${index}`).join(", ");
  return `${PRELUDE}\n${bodies.join("\n")}\nstatic void (*const *const litmus_tests[])(void) = { ${table} };\n${MAIN}`;
}

type Call = Extract<Expression, { kind: "call" }>;

function callsIn(node: unknown): Call[] {
  if (typeof node !== "object" || node === null) return [];
  const inner = Object.values(node).flatMap(callsIn);
  return "kind" in node && node.kind === "call" ? [node as Call, ...inner] : inner;
}

class TestWriter {
  private readonly layout: Place[];
  private readonly positions: Map<string, number>;
  private readonly hasLockWords: boolean;
  /** The SRCU domains that need locks of their own. */
  private readonly domains: string[];
  private thread = 0;

  constructor(
    private readonly test: LitmusTest,
    private readonly index: number,
  ) {
    this.layout = layoutOf(test);
    this.positions = new Map(this.layout.map((place, position) => [placeText(place), position]));
    const calls = callsIn(test.threads);
    this.hasLockWords = calls.some(({ name }) => name === "spin_trylock" || name === "spin_is_locked");
    const srcuCalls = calls.filter(({ name }) => PRIMITIVES.get(name)?.parameters[0] === "domain");
    const domains = new Set(srcuCalls.map(({ args }) => this.expression(args[0])));
    const usesRcu = calls.some(({ name }) => /^(rcu_read|synchronize_rcu)/.test(name));
    this.domains = usesRcu || domains.size > 1 ? [...domains] : [];
  }

  text(): string {
    const { test, index } = this;
    const initial = [...test.variables.values()].map((value, at) => `[${at * WORDS_PER_PLACE}] = ${this.value(value)}`);
    const size = Math.max(this.layout.length, 1) * WORDS_PER_PLACE;
    const names = test.threads.map((_, thread) => `litmus_${index}_P${thread}`);
    return [
      `_Alignas(8) int ${memoryName(index)}[${size}] = { ${initial.join(", ")} };`,
      ...this.domains.map((_, at) => `static char litmus_readers_${index}_${at}[4 * SNARL_MAX_CPUS];`),
      ...names.map((name, thread) => `static void ${name}(void)\n{\n${this.threadBody(thread)}\n}`),
      `static void (*const litmus_threads_${index}[])(void) = { ${names.join(", ")}, 0 };`,
    ].join("\n");
  }

  private threadBody(thread: number): string {
    this.thread = thread;
    const { registers, body } = this.test.threads[thread];
    return [
      ...[...registers].map(([name, value]) => `int r_${name} = ${this.value(value)};`),
      this.statements(body),
      ...this.layout
        .filter((place) => place.thread === thread)
        .map((place) => `${this.cell(place)} = r_${place.name};`),
    ].join("\n");
  }

  private cell(place: Place): string {
    return `${memoryName(this.index)}[${(this.positions.get(placeText(place)) ?? 0) * WORDS_PER_PLACE}]`;
  }

  private value(value: Value): string {
    return typeof value === "number" ? `(int)${value}` : `(int)&${this.cell({ thread: -1, name: value })}`;
  }

  private statements(list: readonly Statement[]): string {
    return list.map((statement) => this.statement(statement)).join("\n");
  }

  private statement(statement: Statement): string {
    switch (statement.kind) {
      case "assign":
        return `${this.expression(statement.target)} = ${this.expression(statement.value)};`;
      case "evaluate":
        return `${this.expression(statement.value)};`;
      case "if": {
        const otherwise = statement.otherwise.length > 0 ? ` else {\n${this.statements(statement.otherwise)}\n}` : "";
        return `if (${this.expression(statement.condition)}) {\n${this.statements(statement.taken)}\n}${otherwise}`;
      }
      case "while":
        return `while (${this.expression(statement.condition)}) {\n${this.statements(statement.body)}\n}`;
    }
  }

  private expression(expression: Expression): string {
    switch (expression.kind) {
      case "number":
        return `(${this.value(expression.value)})`;
      case "register":
        return `r_${expression.name}`;
      case "order":
        return MEMORY_ORDERS.get(expression.name) ?? "";
      case "dereference":
        return `(*(int *)${this.expression(expression.address)})`;
      case "unary":
        return `(${expression.operator}${this.expression(expression.operand)})`;
      case "binary":
        return `(${this.expression(expression.left)} ${expression.operator} ${this.expression(expression.right)})`;
      case "call":
        return this.call(expression, PRIMITIVES.get(expression.name) as Primitive);
    }
  }

  private call({ args }: Call, { parameters, returns, callee, suffix }: Primitive): string {
    const texts = args.map((argument, at) => this.argument(parameters[at], this.expression(argument)));
    const call = `${callee}(${[...texts, ...(suffix ? [suffix] : [])].join(", ")})`;
    return returns ? `((int)(${call}))` : call;
  }

  private argument(parameter: Parameter, text: string): string {
    switch (parameter) {
      case "pointer":
        return `(int *)${text}`;
      case "atomic":
        return `(atomic_t *)${text}`;
      case "lock":
        return `(int *)${text}, ${Number(this.hasLockWords)}`;
      case "domain": {
        const domain = this.domains.indexOf(text);
        const readers = domain < 0 ? "0" : `litmus_readers_${this.index}_${domain}`;
        return `${readers}, ${this.thread}, ${this.test.threads.length}`;
      }
      default:
        return text;
    }
  }
}
