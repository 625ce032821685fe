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
  /** Those that it was the first to raise. */
  counters: number[];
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
  private running: Performed | undefined;
  private readonly counters: Uint8Array;
  /** By counter: some milestone stands for it; and that, or a call of this execution, which may never return. */
  private readonly credited: Uint8Array;
  private readonly claimed: Uint8Array;

  constructor(private readonly machine: MachineView) {
    const { address, locations } = machine.symbols.info.counters;
    this.counters = machine.ram.bytes.subarray(address);
    this.credited = new Uint8Array(locations.length);
    this.claimed = new Uint8Array(locations.length);
  }

  begin(): void {
    this.returnedCalls = [];
    this.latest = this.running = undefined;
    this.claimed.set(this.credited);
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
      counters: [],
    };
    this.byThread.set(id, this.latest);
    this.switchTo(this.latest);
  }

  access({ id, op, address, size, site }: ThreadView): void {
    const call = this.byThread.get(id) ?? this.latest;
    if (!call) return;
    this.switchTo(call);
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

  stepped({ id }: ThreadView): void {
    this.switchTo(this.byThread.get(id) ?? this.latest);
  }

  returned({ id }: ThreadView): void {
    const call = this.byThread.get(id);
    if (call) this.returnedCalls.push(call);
    this.byThread.delete(id);
  }

  end(): void {
    this.switchTo(undefined);
  }

  /** The branches taken since the last switch are those of the call that ran. */
  private switchTo(next: Performed | undefined): void {
    const { running, counters, claimed } = this;
    if (next === running) return;
    this.running = next;
    for (let counter = 0; running && counter < claimed.length; counter++) {
      if (counters[counter] === 0 || claimed[counter] !== 0) continue;
      claimed[counter] = 1;
      running.counters.push(counter);
    }
  }

  /** The new milestones of the execution that has just run, which was of this program. */
  of(program: Program, syscalls: Syscalls): Milestone[] {
    const calls = this.returnedCalls;
    const callOf = ({ task, index }: Performed): Call => (program.tasks[task] ?? program.setup)[index];
    return calls.flatMap((last, position) => {
      if (last.counters.length === 0) return [];
      for (const counter of last.counters) this.credited[counter] = 1;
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
      const { touches, began } = last;
      const counter = last.counters[last.counters.length - 1];
      return { call: callOf(last), lead: among(0, began), during: among(began, position), counter, touches };
    });
  }
}
