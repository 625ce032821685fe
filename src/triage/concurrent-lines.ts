import type { Observer } from "../machine/observer.js";
import type { MachineView, ThreadView } from "../machine/view.js";
import type { RunOptions } from "../model/options.js";
import type { SavedRun } from "../model/records.js";
import type { TargetModule } from "../module/module.js";
import { describeSyscalls, parseProgram } from "../program/index.js";
import { Executor } from "../run/executor.js";
import { ReplayScheduler } from "../schedule/replay.js";
import { ThreadKind } from "../schedule/scheduler.js";
import { WanderingScheduler } from "./wander.js";

/** Collects the sites that ran while another task, or an interrupt, was in the middle of a call. */
class Overlaps implements Observer {
  readonly sites = new Set<number>();
  private readonly busy = new Set<number>();

  constructor(private readonly machine: MachineView) {}

  begin(): void {
    this.busy.clear();
  }

  called(thread: ThreadView): void {
    // A kernel thread is always in its function, asleep or not, so it would make every line count.
    if (thread.kind !== ThreadKind.Spawned || this.machine.isProgram) this.busy.add(thread.id);
  }

  returned(thread: ThreadView): void {
    this.busy.delete(thread.id);
  }

  access(thread: ThreadView): void {
    if (this.busy.size > Number(this.busy.has(thread.id))) this.sites.add(thread.blame);
  }

  stepped(thread: ThreadView): void {
    this.access(thread);
  }
}

/** For each file, the lines that ran concurrently with another task. A run with no decisions gets a random schedule. */
export function concurrentLines(
  module: TargetModule,
  options: RunOptions,
  runs: readonly SavedRun[],
): Map<string, Set<number>> {
  const syscalls = describeSyscalls(module.info);
  let overlaps!: Overlaps;
  const executor = new Executor(module, options, {
    observers(machine) {
      overlaps = new Overlaps(machine);
      return [overlaps];
    },
  });
  for (const [seed, { program, decisions }] of runs.entries()) {
    const scheduler = decisions.length > 0 ? new ReplayScheduler(decisions) : new WanderingScheduler(seed, 2);
    executor.run(parseProgram(program, syscalls, { dropUnknown: true }), scheduler);
  }
  executor.close();
  const lines = new Map<string, Set<number>>();
  for (const { file, line } of [...overlaps.sites].flatMap((site) => executor.machine.symbols.frames(site))) {
    lines.set(file, (lines.get(file) ?? new Set<number>()).add(line));
  }
  return lines;
}
