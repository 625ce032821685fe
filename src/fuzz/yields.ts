import type { Program } from "../model/program.js";
import type { Syscalls } from "../program/index.js";
import type { Schedule } from "../schedule/schedule.js";
import type { Input } from "./input.js";
import type { FuzzStatistics, Yield } from "./types.js";

/** Counts executions and finds by what made the input, how it was scheduled, and which syscalls it held. */
export class Yields {
  private readonly mutators = new Map<string, Yield>();
  private readonly strategies = new Map<string, Yield>();
  private readonly syscalls: Yield[];
  /** The execution in which each syscall was last counted. */
  private readonly countedIn: Float64Array;
  private execution = 0;

  constructor(syscalls: Syscalls) {
    this.syscalls = syscalls.map(({ name }) => ({ name, executions: 0, finds: 0 }));
    this.countedIn = new Float64Array(syscalls.length);
  }

  count({ program, schedule }: Input, origin: string, found: boolean): void {
    const finds = found ? 1 : 0;
    this.execution++;
    add(named(this.mutators, origin), finds);
    add(named(this.strategies, styleOf(schedule)), finds);
    this.countCalls(program.setup, finds);
    for (const task of program.tasks) this.countCalls(task, finds);
  }

  report(): Pick<FuzzStatistics, "mutators" | "strategies" | "syscalls"> {
    const copy = (yields: Iterable<Yield>): Yield[] => Array.from(yields, (each) => ({ ...each }));
    return {
      mutators: copy(this.mutators.values()),
      strategies: copy(this.strategies.values()),
      syscalls: copy(this.syscalls),
    };
  }

  private countCalls(calls: Program["setup"], finds: number): void {
    for (const { syscall } of calls) {
      if (this.countedIn[syscall] !== this.execution) add(this.syscalls[syscall], finds);
      this.countedIn[syscall] = this.execution;
    }
  }
}

function styleOf({ strategy, wishes, switchOdds }: Schedule): string {
  if (strategy !== "guided") return strategy;
  if (wishes.length > 0) return "wishes";
  return switchOdds === 0 ? "serial" : switchOdds <= 8 ? "dense" : "sparse";
}

function named(yields: Map<string, Yield>, name: string): Yield {
  let found = yields.get(name);
  if (!found) {
    found = { name, executions: 0, finds: 0 };
    yields.set(name, found);
  }
  return found;
}

function add(total: Yield, finds: number): void {
  total.executions++;
  total.finds += finds;
}
