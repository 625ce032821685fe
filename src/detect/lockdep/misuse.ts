import type { HoldView, LockView, MachineView, ThreadView } from "../../machine/view.js";
import type { LockMisuseDetail } from "../../model/detector-detail.js";
import type { Finding } from "../../model/finding.js";
import { LockFlag } from "../../module/abi.js";
import { Op, ThreadKind } from "../../schedule/scheduler.js";
import { stackOfHold } from "./holds.js";

type Misuse = LockMisuseDetail["misuse"];

const TITLES: Record<Misuse, string> = {
  "sleep-in-atomic": "BUG: sleeping function called from invalid context",
  "sleep-with-mutex": "BUG: sleeping with a non-sleepable lock held",
  "held-on-return": "WARNING: lock held when returning to user space",
  "context-on-return": "WARNING: atomic context left open on return",
  "bad-unlock": "WARNING: bad unlock balance",
  unbalanced: "WARNING: unbalanced end of an atomic section",
  "not-held": "WARNING: lock not held",
  held: "WARNING: lock already held",
  "held-lock-lost": "WARNING: held lock freed",
};

const SECTIONS = {
  rcu: "an RCU read-side section",
  preempt: "a preemption-off section",
  softirq: "a softirq-off section",
};

/** The rules that one thread can break alone. */
export class MisuseRules {
  private readonly syscallNames: string[];
  private readonly kasanIsOn: boolean;
  /** By thread id: the site of its last step outside an atomic section. Entering one is always a step. */
  private readonly lastFreeSite: number[] = [];

  constructor(protected readonly machine: MachineView) {
    this.syscallNames = machine.symbols.info.entries
      .filter((entry) => entry.kind === "syscall")
      .map((entry) => entry.name);
    this.kasanIsOn = machine.options.detect.includes("kasan");
  }

  stepped(thread: ThreadView): void {
    if (!thread.irqsOff && (thread.softirqsOff | thread.preemptOff | thread.rcuDepth) === 0)
      this.lastFreeSite[thread.id] = thread.blame;
  }

  maySleep(thread: ThreadView, unbounded: boolean): void {
    const section = atomicSection(thread);
    if (section) {
      const spinlock = findHold(thread, LockFlag.Spin, LockFlag.OwnClass | LockFlag.Annotation);
      const subject = spinlock ? `spinlock ${this.machine.lockName(spinlock.lock)} held` : section;
      this.report(thread, "sleep-in-atomic", thread.blame, subject, spinlock);
    } else if (unbounded) {
      const mutex = findHold(thread, LockFlag.NoSleep, 0);
      if (mutex) this.report(thread, "sleep-with-mutex", thread.blame, this.machine.lockName(mutex.lock), mutex);
    }
  }

  /** A program's thread may end with a lock held: whoever then waits for it is reported. */
  returned(thread: ThreadView): void {
    if (this.machine.isProgram) return;
    for (let i = 0; i < thread.holdCount; i++) {
      const hold = thread.holds[i];
      if (hold.flags & LockFlag.AnyOwner) continue;
      this.report(thread, "held-on-return", hold.blame, this.machine.lockName(hold.lock), hold);
      return;
    }
    if (thread.syscall < 0 || thread.holdCount > 0) return;
    const section = atomicSection(thread);
    if (section) this.report(thread, "context-on-return", -1, section, undefined);
  }

  badUnlock(thread: ThreadView, lock: LockView): void {
    if (this.kasanIsOn && this.machine.heap.poisoned(lock.address, 1)) return;
    this.report(thread, "bad-unlock", thread.blame, this.machine.lockName(lock), holdOf(thread, lock));
  }

  notHeld(thread: ThreadView, lock: LockView, how: number): void {
    this.report(
      thread,
      how === 0 ? "held" : "not-held",
      thread.blame,
      this.machine.lockName(lock),
      holdOf(thread, lock),
    );
  }

  heldLockLost(thread: ThreadView, lock: LockView): void {
    const { threads, threadCount } = this.machine;
    const holds = threads.slice(0, threadCount).map((each) => holdOf(each, lock));
    const hold = holds.find((each) => each !== undefined);
    // Its holder will touch freed memory, and that is the same bug.
    if (this.kasanIsOn && thread.op === Op.Free && !holdOf(thread, lock)) return;
    this.report(thread, "held-lock-lost", thread.blame, this.machine.lockName(lock), hold);
  }

  unbalanced(thread: ThreadView, what: keyof typeof SECTIONS): void {
    this.report(thread, "unbalanced", thread.blame, SECTIONS[what], undefined);
  }

  /** `site` names the function at fault; with -1 the syscall does. */
  private report(thread: ThreadView, misuse: Misuse, site: number, subject: string, hold: HoldView | undefined): void {
    const { machine } = this;
    const { symbols } = machine;
    machine.report(misuse, site < 0 ? ~thread.syscall : site, (): Finding => {
      const culprit = site < 0 ? this.syscallNames[thread.syscall] : symbols.functionOf(site);
      const heldAt = hold ? stackOfHold(machine, hold) : [];
      const inSection = (misuse === "sleep-in-atomic" || misuse === "context-on-return") && !hold;
      const opener = inSection && thread.kind < ThreadKind.Softirq ? this.lastFreeSite[thread.id] : undefined;
      const causes = causesOf(misuse, culprit, subject, hold && symbols.functionOf(hold.blame));
      // With the syscall, because the opener may be a wrapper that all sections use.
      if (opener !== undefined && misuse === "sleep-in-atomic" && thread.syscall >= 0)
        causes.push(`sleep in a section of ${symbols.functionOf(opener)} in ${this.syscallNames[thread.syscall]}`);
      const atomicSince = opener === undefined ? undefined : symbols.frames(opener);
      return {
        kind: "lock-misuse",
        title: `${TITLES[misuse]} in ${culprit}`,
        evidence: "witnessed",
        signature: `${misuse} in ${culprit}`,
        causes,
        place: symbols.place(site),
        detail: { type: "lock-misuse", misuse, subject, heldAt, atomicSince, thread: machine.describeThread(thread) },
      };
    });
  }
}

function causesOf(misuse: Misuse, culprit: string, subject: string, taker: string | undefined): string[] {
  if (misuse === "held-lock-lost") return [`freed memory in ${culprit}`];
  // One lock held across several calls that sleep is one mistake.
  const sleeps = misuse === "sleep-in-atomic" || misuse === "sleep-with-mutex";
  return sleeps && taker ? [`sleep with ${subject} from ${taker}`] : [];
}

/** Why the thread may not sleep, if it may not. */
function atomicSection(thread: ThreadView): string | undefined {
  if (thread.kind === ThreadKind.Hardirq) return "a hard interrupt running";
  if (thread.kind === ThreadKind.Softirq) return "a softirq running";
  if (thread.irqsOff) return "interrupts off";
  if (thread.softirqsOff > 0) return "softirqs off";
  if (thread.preemptOff > 0 && thread.preemptOff > userSpinlocks(thread)) return "preemption off";
  return thread.rcuDepth > 0 ? "an RCU read-side section open" : undefined;
}

/** The holder of a pthread_spinlock_t may sleep, however unwise that is. */
function userSpinlocks({ holds, holdCount }: ThreadView): number {
  const both = LockFlag.Spin | LockFlag.OwnClass;
  let count = 0;
  for (let i = 0; i < holdCount; i++) if ((holds[i].flags & both) === both) count++;
  return count;
}

function findHold({ holds, holdCount }: ThreadView, wanted: number, unwanted: number): HoldView | undefined {
  for (let i = 0; i < holdCount; i++) if ((holds[i].flags & (wanted | unwanted)) === wanted) return holds[i];
  return undefined;
}

function holdOf({ holds, holdCount }: ThreadView, lock: LockView): HoldView | undefined {
  return holds.slice(0, holdCount).find((hold) => hold.lock.address === lock.address);
}
