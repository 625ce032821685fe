import type { Observer } from "../machine/observer.js";
import type { BlockView, MachineView, ThreadView } from "../machine/view.js";
import { LockFlag, Order } from "../module/abi.js";
import { Op, ThreadKind } from "../schedule/scheduler.js";
import { IntList } from "../util/int-list.js";
import type { DetectorContext } from "./detector.js";
import { kindOf, WRITE } from "./race/access-kind.js";
import { MAX_TRACKED_RANGE, Predictor } from "./race/predictor.js";
import { Shadow } from "./race/shadow.js";

const WORD = 4;
const NO_LOCK = -1;
/** 32 MB of variables. Past it, new ones are not tracked. */
const MAX_WORDS = 1 << 23;

enum State {
  Exclusive,
  Shared,
  SharedModified,
}

/** A remembered access. */
enum Past {
  Thread,
  Step,
  Blame,
  Kind,
  Size,
}

/** Offsets in a variable's record. */
enum Variable {
  State = 0,
  /** The candidates: the locks that were held at every access since it was shared. */
  Locks = 1,
  /** The last access, and the last by a thread other than that one's. A write stays in place of its thread's reads. */
  Last = 5,
  Other = 9,
  Size = 13,
}

const MAX_LOCKS = Variable.Last - Variable.Locks;

/**
 * Eraser (Savage et al., 1997): a variable that threads share and modify needs one lock that is held at
 * every access. Beyond the paper, marked accesses and RCU readers need none, a CPU with preemption off is
 * a lock, and a variable has a new first owner after a thread's start or a join, as in Visual Threads.
 */
export class Lockset implements Observer {
  private readonly machine: MachineView;
  private readonly predictor: Predictor;
  /** By the address where accesses to it begin. */
  private readonly variableAt: Shadow;
  private readonly variables = new IntList();
  /** By thread id: the step at which it last made a thread. */
  private readonly spawnedAt: number[] = [];
  private running = 0;
  /** No variable that was last touched before this step is shared any more. */
  private aloneAt = 0;

  constructor(context: DetectorContext) {
    this.machine = context.machine;
    this.predictor = new Predictor(context, "lockset");
    this.variableAt = new Shadow(this.machine.ram.bytes.length, 0);
  }

  begin(): void {
    this.predictor.begin();
    this.variableAt.clear();
    // Index 0 stands for a variable that nobody has touched.
    this.variables.length = 1;
    this.running = this.aloneAt = this.spawnedAt.length = 0;
  }

  stepped(thread: ThreadView): void {
    if (thread.op !== Op.Spawn) return;
    this.running++;
    this.spawnedAt[thread.id] = this.machine.steps;
  }

  /** A join that has to wait is two steps, but acquires only once. */
  acquire(thread: ThreadView): void {
    if (thread.op === Op.Join && --this.running === 0 && this.machine.isProgram) this.aloneAt = this.machine.steps;
  }

  allocated(_thread: ThreadView, { address, size }: BlockView): void {
    this.variableAt.erase(address, size);
  }

  access(thread: ThreadView): void {
    const { op, address } = thread;
    if (op >= Op.Assert || thread.order !== Order.Plain || thread.unchecked || this.machine.alone) return;
    const kind = kindOf(thread);
    if (thread.rcuDepth > 0 && kind !== WRITE) return;
    this.touch(thread, address, kind);
    const end = address + Math.min(thread.size, MAX_TRACKED_RANGE);
    for (let word = (address + WORD) & -WORD; word < end; word += WORD) this.touch(thread, word, kind);
  }

  private touch(thread: ThreadView, address: number, kind: number): void {
    let at = this.variableAt.get(address);
    const isNew = at === 0;
    if (isNew) {
      if (this.variables.length > MAX_WORDS) return;
      at = this.variables.extend(Variable.Size);
      this.variableAt.set(address, at);
    }
    const { items } = this.variables;
    const last = at + Variable.Last;
    if (isNew || this.inherits(thread, at)) {
      items[at + Variable.State] = State.Exclusive;
      this.remember(thread, last, kind);
      return;
    }
    const changesHands = items[last + Past.Thread] !== thread.id;
    if (changesHands) items.copyWithin(at + Variable.Other, last, last + Past.Size);
    if (changesHands || kind >= items[last + Past.Kind]) this.remember(thread, last, kind);

    const state = items[at + Variable.State];
    if (state === State.Exclusive && !changesHands) return;
    if (state === State.Exclusive) this.takeLocks(thread, at + Variable.Locks);
    const guarded = this.refineLocks(thread, at + Variable.Locks, kind);
    const modified = kind === WRITE || state === State.SharedModified;
    items[at + Variable.State] = modified ? State.SharedModified : State.Shared;
    if (modified && !guarded && (kind | items[at + Variable.Other + Past.Kind]) === WRITE)
      this.predict(thread, at + Variable.Other, address);
  }

  private inherits(thread: ThreadView, at: number): boolean {
    const { items } = this.variables;
    const step = items[at + Variable.Last + Past.Step];
    if (step <= this.aloneAt) return true;
    const fromParent =
      items[at + Variable.State] === State.Exclusive && items[at + Variable.Last + Past.Thread] === thread.parent;
    return fromParent && step <= (this.spawnedAt[thread.parent] ?? 0);
  }

  private remember(thread: ThreadView, past: number, kind: number): void {
    const { items } = this.variables;
    items[past + Past.Thread] = thread.id;
    items[past + Past.Step] = this.machine.steps;
    items[past + Past.Blame] = thread.blame;
    items[past + Past.Kind] = kind;
  }

  private takeLocks(thread: ThreadView, locks: number): void {
    const { items } = this.variables;
    for (let i = 0; i < MAX_LOCKS - 1; i++)
      items[locks + i] = i < thread.holdCount ? thread.holds[thread.holdCount - 1 - i].lock.serial : NO_LOCK;
    items[locks + MAX_LOCKS - 1] = cpuLock(thread);
  }

  /** Keeps the candidates that this access holds, and says whether any is left. */
  private refineLocks(thread: ThreadView, locks: number, kind: number): boolean {
    const { items } = this.variables;
    let guarded = false;
    for (let at = locks; at < locks + MAX_LOCKS; at++) {
      if (items[at] !== NO_LOCK && guards(thread, items[at], kind)) guarded = true;
      else items[at] = NO_LOCK;
    }
    return guarded;
  }

  private predict(thread: ThreadView, other: number, address: number): void {
    const { items } = this.variables;
    const { past } = this.predictor;
    past.thread = items[other + Past.Thread];
    past.step = items[other + Past.Step];
    past.blame = items[other + Past.Blame];
    past.kind = items[other + Past.Kind];
    past.address = address;
    past.size = Math.min(thread.size, WORD);
    this.predictor.predict(thread);
  }
}

/** Per-CPU data is guarded by staying on the CPU. */
function cpuLock(thread: ThreadView): number {
  const pinned = thread.irqsOff || thread.softirqsOff > 0 || thread.preemptOff > 0 || thread.kind >= ThreadKind.Softirq;
  return pinned ? NO_LOCK - 1 - thread.cpu : NO_LOCK;
}

/** A read lock guards only reads. */
function guards(thread: ThreadView, lock: number, kind: number): boolean {
  if (lock < NO_LOCK) return lock === cpuLock(thread);
  for (let i = 0; i < thread.holdCount; i++) {
    const hold = thread.holds[i];
    if (hold.lock.serial === lock && (kind !== WRITE || (hold.flags & LockFlag.Shared) === 0)) return true;
  }
  return false;
}
