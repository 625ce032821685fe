import type { PastStore } from "../memory/model.js";
import type { Finding, Reordering } from "../model/finding.js";
import { Op } from "../schedule/scheduler.js";
import type { Moment } from "./describe.js";
import type { Machine } from "./machine.js";
import type { Observer } from "./observer.js";
import type { Thread } from "./thread.js";
import type { BlockView, ThreadView } from "./view.js";

/** How far back an explained run can recall. */
const REMEMBERED_STEPS = 1 << 17;
const MAX_REORDERINGS = 8;

/** What an explained run remembers, so that a report can show the stacks of earlier steps. */
export class History implements Observer {
  private moments: (Moment | undefined)[] = [];
  private allocations = new Map<number, Moment>();
  private releases = new Map<number, Moment>();
  private initialAllocations = new Map<number, Moment>();
  private passes: { step: number; passed: number; source: number }[] = [];

  constructor(private readonly machine: Machine) {}

  snapshot(): void {
    this.initialAllocations = this.allocations;
  }

  begin(): void {
    this.moments = [];
    this.allocations = new Map();
    this.releases = new Map();
    this.passes = [];
  }

  access(thread: ThreadView): void {
    if (!this.machine.initializing) this.moments[this.machine.steps % REMEMBERED_STEPS] = this.capture(thread);
  }

  deviceAccess(thread: ThreadView): void {
    this.access(thread);
  }

  locked(thread: ThreadView): void {
    // An annotation is no step, and must not replace the access that was.
    if (!this.at(this.machine.steps)) this.access(thread);
  }

  allocated(thread: ThreadView, block: BlockView): void {
    this.allocations.set(block.address, this.capture(thread));
    this.releases.delete(block.address);
  }

  freed(thread: ThreadView, block: BlockView): void {
    this.releases.set(block.address, this.capture(thread));
  }

  reordered(_thread: ThreadView, passed: PastStore, source: number): void {
    const { steps } = this.machine;
    if (this.passes.at(-1)?.step !== steps) this.passes.push({ step: steps, passed: passed.step, source });
  }

  at(step: number): Moment | undefined {
    const moment = this.moments[step % REMEMBERED_STEPS];
    return moment?.step === step ? moment : undefined;
  }

  allocation(address: number): Moment | undefined {
    return this.allocations.get(address) ?? this.initialAllocations.get(address);
  }

  freeing(address: number): Moment | undefined {
    return this.releases.get(address);
  }

  /** Adds to a finding the last reorderings up to its step. */
  annotate(finding: Finding, step: number): void {
    const reorderings = this.passes
      .filter((pass) => pass.step <= step)
      .slice(-MAX_REORDERINGS)
      .flatMap((pass) => this.describe(pass) ?? []);
    if (reorderings.length > 0) finding.reorderings = reorderings;
  }

  private describe({ step, passed, source }: History["passes"][number]): Reordering | undefined {
    const { machine } = this;
    const moment = this.at(step);
    if (!moment) return undefined;
    return {
      kind: moment.op === Op.Load || moment.op === Op.LoadRange ? "stale-load" : "early-store",
      variable: machine.describeObject(moment.address, moment.sites[0]).name,
      access: machine.describer.access(moment),
      passed: machine.recall(passed),
      source: machine.recall(source),
    };
  }

  private capture(thread: ThreadView): Moment {
    return this.machine.describer.capture(thread as Thread);
  }
}
