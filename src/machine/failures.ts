import type { TrapKind } from "../model/finding.js";
import { DATA_BASE, Fault } from "../module/abi.js";
import type { Machine } from "./machine.js";
import type { Thread } from "./thread.js";

const TITLE_TEXT_LIMIT = 80;

const TRAP_TITLES: Record<TrapKind, string> = {
  "null-dereference": "BUG: null pointer dereference",
  "wild-access": "BUG: unable to handle wild pointer",
  "stack-overflow": "BUG: stack overflow",
  "stack-out-of-bounds": "BUG: stack-out-of-bounds",
  "divide-by-zero": "divide error",
  "bad-call": "BUG: bad function pointer",
  "undefined-function": "BUG: undefined function",
  trap: "invalid opcode",
};

const BAD_CALL =
  "a call through a pointer that is not a function of the type called. WebAssembly checks this where " +
  "real processors do not: if the pointer is sound, make the function's type match the pointer's";

const FAULTS: Record<Fault, [TrapKind, string]> = {
  [Fault.CallDepth]: ["stack-overflow", "calls are nested too deeply for the thread's stack (--stack)"],
  [Fault.Trap]: ["trap", "reached a trap, or code marked unreachable"],
  [Fault.DivideByZero]: ["divide-by-zero", "division by zero"],
  [Fault.StackOutOfBounds]: ["stack-out-of-bounds", "an index outside a local array"],
  [Fault.Undefined]: ["undefined-function", "reached the stub of an undefined function"],
  [Fault.NullCall]: ["null-dereference", "a call through a null pointer"],
};

function classifyEngineError(error: unknown): [TrapKind, string] | undefined {
  if (error instanceof RangeError && /call stack/.test(error.message)) return FAULTS[Fault.CallDepth];
  if (error instanceof TypeError && /BigInt/.test(error.message)) return ["bad-call", BAD_CALL];
  if (!(error instanceof WebAssembly.RuntimeError)) return undefined;
  if (/signature|table index/.test(error.message)) return ["bad-call", BAD_CALL];
  if (/divide|remainder/.test(error.message)) return ["divide-by-zero", "a division with no result"];
  return /out of bounds/.test(error.message) ? ["wild-access", "an access outside memory"] : FAULTS[Fault.Trap];
}

/** The findings that need no detector: assertions, traps and deadlocks. */
export class Failures {
  constructor(private readonly machine: Machine) {}

  assertion(message: string, site: number, isFatal: boolean): void {
    const { machine } = this;
    const thread = machine.locate(site);
    machine.report("assertion", `${thread.blame} ${message}`, () => {
      const name = machine.symbols.functionOf(thread.blame);
      const text = message.length > TITLE_TEXT_LIMIT ? `${message.slice(0, TITLE_TEXT_LIMIT)}…` : message;
      return {
        kind: "assertion",
        title: `assertion failed in ${name}: ${text}`.replace(/\s+/g, " ").trim(),
        evidence: "witnessed",
        signature: `assertion ${name} ${message}`,
        causes: [],
        place: machine.symbols.place(thread.blame),
        detail: { type: "assertion", message, thread: machine.describeThread(thread) },
      };
    });
    if (isFatal) machine.stop("failed");
  }

  badAddress(address: number, size: number, site: number): never {
    // Just below zero is container_of() a null pointer.
    const isNull = address > -65536 && address < DATA_BASE && size >= 0;
    const bytes = size >>> 0 === 1 ? "1 byte" : `${size >>> 0} bytes`;
    this.trap(isNull ? "null-dereference" : "wild-access", `an access of ${bytes}`, site, address >>> 0);
    return this.machine.stop("failed");
  }

  badFunction(tableIndex: number, site: number): never {
    if (tableIndex === 0) return this.fault(Fault.NullCall, site);
    this.trap("bad-call", "not a pointer to a function", site);
    return this.machine.stop("failed");
  }

  fault(fault: Fault, site: number): never {
    const [trap, message] = FAULTS[fault] ?? FAULTS[Fault.Trap];
    const name = fault === Fault.Undefined ? this.machine.symbols.info.sites[site].name : undefined;
    // A stub has no place of its own: its site stands for the first call of it, which need not be this one.
    const [caller = site] = name ? this.machine.guest.callers(this.machine.current, true) : [];
    if (name) this.machine.guest.popCall(this.machine.current);
    this.trap(trap, name ? `${message}, ${name}` : message, caller, undefined, name);
    return this.machine.stop("failed");
  }

  stackOverflow(site: number): never {
    const { stackTop, stackBottom } = this.machine.current.area;
    this.trap("stack-overflow", `the stack is larger than ${stackTop - stackBottom} bytes (--stack)`, site);
    return this.machine.stop("failed");
  }

  /** Reports what the WebAssembly engine threw. False if the error is not the target's doing. */
  trapped(error: unknown): boolean {
    const { machine } = this;
    const known = classifyEngineError(error);
    if (!known) return false;
    const thread = machine.current;
    // The call that failed is the last that was pushed.
    const [site = thread.site] = machine.guest.callers(thread, true);
    if (site >= 0) machine.guest.popCall(thread);
    this.trap(known[0], known[1], Math.max(site, 0));
    machine.halt();
    return true;
  }

  deadlock(cycle: Thread[]): never {
    const { machine } = this;
    if (!machine.events.deadlock(cycle)) {
      machine.report("deadlock", cycle.map((thread) => thread.blame).join(), () => {
        const waiters = cycle.filter((thread) => !thread.interruptedBy);
        const names = [...new Set(waiters.map((thread) => machine.symbols.functionOf(thread.blame)))].sort();
        const classes = waiters.map(({ awaitedLock }) => machine.lockClasses[awaitedLock?.classId ?? -1]?.name);
        return {
          kind: "deadlock",
          title: `deadlock in ${names.join(" / ")}`,
          evidence: "witnessed",
          signature: `deadlock ${names.join(" ")}`,
          causes: classes.length > 1 && classes.every(Boolean) ? [`deadlock on ${classes.sort().join(" ")}`] : [],
          place: machine.symbols.place(cycle[0].blame),
          detail: {
            type: "deadlock",
            waits: cycle.map((thread) => ({ thread: machine.describeThread(thread), waitsFor: this.awaited(thread) })),
          },
        };
      });
    }
    return machine.stop("failed");
  }

  private awaited(thread: Thread): string {
    if (thread.interruptedBy) return "the interrupt on top of it";
    return thread.awaitedLock ? this.machine.lockName(thread.awaitedLock) : "a work item or timer to return";
  }

  private trap(trap: TrapKind, message: string, site: number, address?: number, subject?: string): void {
    const { machine } = this;
    const thread = machine.locate(site);
    machine.report(trap, `${thread.blame} ${subject}`, () => {
      const title = `${TRAP_TITLES[trap]}${subject ? ` ${subject}` : ""} in ${this.culprit(thread, trap)}`;
      return {
        kind: "memory",
        title,
        evidence: "witnessed",
        signature: title,
        causes: [],
        place: machine.symbols.place(thread.blame),
        detail: { type: "trap", trap, message, address, thread: machine.describeThread(thread) },
      };
    });
  }

  /** An overflow is named for the function that recurs most, not for whichever was unlucky. */
  private culprit(thread: Thread, trap: TrapKind): string {
    const { symbols, guest } = this.machine;
    const counts = new Map<string, number>([[symbols.functionOf(thread.blame), 1]]);
    for (const site of trap === "stack-overflow" ? guest.callers(thread, true) : []) {
      const name = symbols.functionOf(site);
      counts.set(name, (counts.get(name) ?? 0) + 1);
    }
    const most = Math.max(...counts.values());
    return most < 3
      ? symbols.functionOf(thread.blame)
      : [...counts.keys()].filter((name) => (counts.get(name) as number) >= most - 2).sort()[0];
  }
}
