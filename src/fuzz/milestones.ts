import type { Observer } from "../machine/observer.js";
import type { MachineView, ThreadView } from "../machine/view.js";
import type { Call, Program } from "../model/program.js";
import { SiteBits } from "../module/abi.js";
import { variableAt } from "../program/arguments.js";
import type { Syscalls } from "../program/index.js";
import { Op } from "../schedule/scheduler.js";
import { isRead } from "./interleavings.js";

/** A global's word, or for the heap the member's name, since addresses there differ between programs. */
export type Location = number | string;

/** A call that was the first to take some branch. */
export interface Milestone {
  call: Call;
  /** The calls whose results or stores it depended on, in the order in which they returned. */
  lead: Call[];
  /** Like them, but returned only after it had begun, such as the one that woke it. */
  during: Call[];
  /** That of one of its new branches. */
  counter: number;
  /** Whether it wrote each. */
  touches: Map<Location, boolean>;
}

/** One call of the profiled execution. */
interface Performed {
  /** -1 is the set-up. */
  task: number;
  index: number;
  /** How many calls had returned when it began. */
  began: number;
  readFrom: Set<Performed>;
  touches: Map<Location, boolean>;
  /** The last counter that it was the first to raise, or -1. */
  counter: number;
}

const MAX_RANGE_WORDS = 16;
const MAX_TOUCHES = 256;
const MAX_WRITERS = 64;

/** Follows which call read from which in a profiled execution, to cut out each milestone with only what it needs. */
export class Milestones implements Observer {
  private returnedCalls: Performed[] = [];
  private readonly byThread = new Map<number, Performed>();
  /** Answers for what interrupts and background threads do. */
  private latest: Performed | undefined;
  /** By word: the calls that its value is made of. */
  private readonly writers = new Map<number, Performed[]>();
  /** By counter: some milestone stands for it. */
  private readonly credited: Uint8Array;

  constructor(private readonly machine: MachineView) {
    this.credited = new Uint8Array(machine.symbols.info.counters.locations.length);
  }

  begin(): void {
    this.returnedCalls = [];
    this.latest = undefined;
    this.byThread.clear();
    this.writers.clear();
  }

  called({ id, syscall, task, nextCall }: ThreadView): void {
    if (syscall < 0) return;
    this.latest = {
      task,
      index: nextCall - 1,
      began: this.returnedCalls.length,
      readFrom: new Set(),
      touches: new Map(),
      counter: -1,
    };
    this.byThread.set(id, this.latest);
  }

  access({ id, op, address, size, site }: ThreadView): void {
    const call = this.byThread.get(id) ?? this.latest;
    if (!call) return;
    const { writers } = this;
    const { info, bits } = this.machine.symbols;
    const location = address < info.dataEnd ? address >>> 2 : info.sites[site]?.field;
    if (location !== undefined && call.touches.size < MAX_TOUCHES)
      call.touches.set(location, !isRead(op) || call.touches.get(location) === true);
    // Counting something does not depend on the count so far.
    const counts = op === Op.Update && (bits[site] & SiteBits.Control) === 0;
    const first = address >>> 2;
    for (let word = first; word < first + Math.min((size + 3) >> 2, MAX_RANGE_WORDS); word++) {
      const earlier = writers.get(word) ?? [];
      if (isRead(op) || (op === Op.Update && !counts)) for (const writer of earlier) call.readFrom.add(writer);
      if (isRead(op) || earlier.at(-1) === call) continue;
      writers.set(word, counts || size < 4 ? [...earlier.slice(-MAX_WRITERS), call] : [call]);
    }
  }

  returned({ id }: ThreadView): void {
    const call = this.byThread.get(id);
    if (!call) return;
    this.byThread.delete(id);
    this.returnedCalls.push(call);
    this.credit(call);
  }

  end(): void {
    if (this.latest) this.credit(this.latest);
  }

  private credit(call: Performed): void {
    const { credited } = this;
    const { ram, symbols } = this.machine;
    const counters = ram.bytes.subarray(symbols.info.counters.address);
    for (let counter = 0; counter < credited.length; counter++) {
      if (counters[counter] === 0 || credited[counter] !== 0) continue;
      credited[counter] = 1;
      call.counter = counter;
    }
  }

  /** The new milestones of the execution that has just run, which was of this program. */
  of(program: Program, syscalls: Syscalls): Milestone[] {
    const calls = this.returnedCalls;
    const callOf = ({ task, index }: Performed): Call => (program.tasks[task] ?? program.setup)[index];
    return calls.flatMap((last, position) => {
      if (last.counter < 0) return [];
      const needed = new Set([last]);
      for (const each of needed) {
        const call = callOf(each);
        const variables = syscalls[call.syscall].resources.map((slot) => variableAt(call, slot));
        for (const earlier of calls.slice(0, position)) {
          const { result } = callOf(earlier);
          if (each.readFrom.has(earlier) || (result >= 0 && variables.includes(result))) needed.add(earlier);
        }
      }
      const among = (start: number, end: number): Call[] =>
        calls
          .slice(start, end)
          .filter((each) => needed.has(each))
          .map(callOf);
      const { counter, touches, began } = last;
      return { call: callOf(last), lead: among(0, began), during: among(began, position), counter, touches };
    });
  }
}
