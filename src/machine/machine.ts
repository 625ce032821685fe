import type { MemoryModel, ModelHost, PastStore } from "../memory/model.js";
import type { Ram } from "../memory/ram.js";
import { SequentialModel } from "../memory/sc.js";
import { UserError } from "../model/errors.js";
import type { AccessRecord, Finding, ObjectRecord, ThreadRecord } from "../model/finding.js";
import type { RunOptions } from "../model/options.js";
import { EMPTY_PROGRAM, type Program } from "../model/program.js";
import { DATA_BASE, Register, Status } from "../module/abi.js";
import type { TargetModule } from "../module/module.js";
import { Symbols } from "../module/symbols.js";
import { Choice, type Op, type Scheduler, ThreadKind } from "../schedule/scheduler.js";
import { Accesses } from "./accesses.js";
import { Allocations } from "./allocations.js";
import { Board } from "./board.js";
import { Calls } from "./calls.js";
import { Clock } from "./clock.js";
import { Contexts } from "./contexts.js";
import { Cpus } from "./cpus.js";
import { Deferrals } from "./deferred.js";
import { Describer } from "./describe.js";
import { Dispatcher } from "./dispatcher.js";
import { Driver } from "./driver.js";
import type { Audience, Events } from "./events.js";
import { Failures } from "./failures.js";
import { Findings } from "./findings.js";
import { Guest } from "./guest.js";
import { Heap } from "./heap.js";
import type { History } from "./history.js";
import { createImports } from "./imports.js";
import { Layout } from "./layout.js";
import { LockTable } from "./lock-table.js";
import { Locks } from "./locks.js";
import { Phases } from "./phases.js";
import { Rcu } from "./rcu.js";
import { Roster } from "./roster.js";
import { Sleepers } from "./sleepers.js";
import { Spins } from "./spins.js";
import { Sync } from "./sync.js";
import { type Reason, State, type Thread } from "./thread.js";
import { TraceHash } from "./trace-hash.js";
import type { LockClass, LockView, MachineView, ThreadView } from "./view.js";
import { Waits } from "./waits.js";

/** `failed` is a fatal finding, `limit` the step or heap limit, `diverged` a replay that does not fit. */
export type End = "finished" | "failed" | "limit" | "diverged";

/** Thrown through the target's code to end an execution. Not an Error, whose stack costs microseconds. */
export const STOP: unique symbol = Symbol("stop");

const SUPERVISION_STEPS = 512;

/** The simulated computer: its parts, and the protocol by which each operation becomes a step. */
export class Machine implements MachineView, ModelHost {
  readonly symbols: Symbols;
  readonly isProgram: boolean;
  readonly layout: Layout;
  readonly guest: Guest;
  readonly ram: Ram;
  readonly heap: Heap;
  readonly threads: Thread[] = [];
  readonly trace = new TraceHash();
  readonly findings = new Findings();
  readonly dispatcher: Dispatcher = new Dispatcher(this);
  readonly driver: Driver = new Driver(this);
  readonly spins: Spins = new Spins(this);
  readonly clock: Clock = new Clock(this);
  readonly sync: Sync = new Sync(this);
  readonly lockTable: LockTable = new LockTable(this);
  readonly locks: Locks = new Locks(this, this.lockTable);
  readonly waits: Waits;
  readonly contexts: Contexts = new Contexts(this);
  readonly deferrals: Deferrals = new Deferrals(this);
  readonly allocations: Allocations = new Allocations(this);
  readonly failures: Failures = new Failures(this);
  readonly describer: Describer = new Describer(this);
  readonly sleepers: Sleepers = new Sleepers(this);
  readonly cpus: Cpus;
  readonly rcu: Rcu;
  readonly calls: Calls;
  readonly accesses: Accesses;
  readonly roster: Roster;
  readonly phases: Phases;

  /** Those of the usual audience. */
  readonly events: Events;
  audience: Audience;
  /** The chosen model, or `sequential` in an execution that reorders nothing. */
  model: MemoryModel;
  /** Set for an explained run. */
  history: History | undefined = undefined;
  current: Thread;
  threadCount = 0;
  steps = 0;
  initializing = true;
  stepLimit = 0x7fffffff;
  end: End | undefined = undefined;
  private halted = false;
  private nextSupervision = 0;
  private readonly helperOnly: Uint8Array;
  private readonly board: Board;
  private readonly chosen: MemoryModel;
  private readonly sequential: MemoryModel;

  constructor(
    module: TargetModule,
    readonly options: RunOptions,
    Model: new (host: ModelHost) => MemoryModel,
    usualAudience: (machine: Machine) => Audience,
  ) {
    const { info } = module;
    this.symbols = Symbols.of(info);
    this.helperOnly = this.symbols.helperOnly;
    this.isProgram = info.entries.some((entry) => entry.kind === "main");
    this.layout = new Layout(info, options, this.isProgram);
    this.board = Board.take(module, this.layout);
    this.guest = new Guest(module, this.board, createImports(this));
    this.ram = this.guest.ram;
    this.heap = new Heap(this.ram, this.layout, this.board.heapShadow);
    this.model = this.chosen = new Model(this);
    this.sequential = new SequentialModel(this);
    this.cpus = new Cpus(this);
    this.waits = new Waits(this);
    this.rcu = new Rcu(this);
    this.calls = new Calls(this);
    this.accesses = new Accesses(this);
    this.roster = new Roster(this);
    this.phases = new Phases(this);
    this.current = this.roster.first;
    this.audience = usualAudience(this);
    this.events = this.audience.events;
  }

  /** Runs the constructors and `SNARL_INIT`, and makes what they leave the start of every execution. */
  initialize(audience: Audience): void {
    this.prepare(this.dispatcher.scheduler, audience);
    this.driver.run(this.phases.startInit());
    if (this.end !== "finished") {
      const finding = this.findings.list.at(-1);
      const place = finding?.place ? ` at ${finding.place.file}:${finding.place.line}` : "";
      throw new UserError(
        `SNARL_INIT did not finish: ${finding?.title ?? "it reached the step limit (--max-steps)"}${place}`,
      );
    }
    this.phases.snapshot();
    for (const part of [this.heap, this.lockTable, this.deferrals, this.clock, this.roster, this.findings])
      part.snapshot();
    this.ram.snapshot(DATA_BASE, this.heap.top);
    this.initializing = false;
    this.events.snapshot();
  }

  run(program: Program, scheduler: Scheduler, audience: Audience): End {
    this.ram.reset();
    this.heap.reset();
    this.prepare(scheduler, audience, program);
    this.events.begin();
    this.driver.run(this.phases.start(program));
    this.events.end();
    return this.end as End;
  }

  /** Hands its memory on to the next machine for this module. */
  close(): void {
    for (const thread of this.threads) this.guest.clearStack(thread);
    this.ram.erase();
    this.heap.erase();
    this.board.giveBack();
  }

  /**
   * The running thread has come to an operation other than an access. True when it may perform it.
   * Otherwise it has been suspended, and the import must return and will be called again.
   */
  reach(op: Op, address: number, site: number): boolean {
    const thread = this.current;
    if (thread.suspended) this.guest.resumed(thread);
    else {
      this.arrive(thread, op, address, 0, site);
      if (!this.proceeds(thread)) return false;
    }
    this.count(thread);
    this.events.stepped(thread);
    return true;
  }

  arrive(thread: Thread, op: Op, address: number, size: number, site: number): void {
    thread.op = op;
    thread.address = address;
    thread.size = size;
    thread.site = site;
    thread.blame = this.helperOnly[site] === 0 ? site : this.guest.blame(thread, site, this.helperOnly);
  }

  proceeds(thread: Thread): boolean {
    if (thread.loop.advance(thread.site, thread.address) && this.spins.lapped(thread)) this.driver.next = undefined;
    else {
      const next = this.dispatcher.decide(thread);
      if (next === thread) return true;
      this.driver.next = next;
    }
    this.guest.suspend(thread);
    return false;
  }

  count(thread: Thread): void {
    thread.steps++;
    this.trace.add(thread.site ^ (thread.id << 20), thread.address);
    if (++this.steps >= this.nextSupervision) this.supervise();
  }

  /** Notes where the running thread is, for an operation that is not a step. */
  locate(site: number): Thread {
    const thread = this.current;
    thread.site = site;
    thread.blame = this.helperOnly[site] === 0 ? site : this.guest.blame(thread, site, this.helperOnly);
    return thread;
  }

  /** Suspends the running thread until `wake`. The import must return, and is then called again. */
  block(reason: Reason, keepsCpu: boolean): void {
    const thread = this.current;
    thread.reason = reason;
    thread.wakeStatus = Status.Ok;
    this.dispatcher.setState(thread, State.Blocked);
    if (!keepsCpu && !thread.isInterrupt) this.cpus.vacate(thread, true);
    this.guest.suspend(thread);
  }

  wake(thread: Thread, status: Status): void {
    if (status !== Status.Ok) thread.wakeStatus = status;
    if (thread.state === State.Blocked) this.dispatcher.setState(thread, State.Ready);
  }

  stop(end: End): never {
    this.end ??= end;
    throw STOP;
  }

  chooseRead(count: number): number {
    return this.dispatcher.choose(Choice.Read, count, this.current);
  }

  chooseWrite(count: number): number {
    return this.dispatcher.choose(Choice.Write, count, this.current);
  }

  reordered(passed: PastStore, sourceStep: number): void {
    if (this.current.kind !== ThreadKind.Device) this.events.reordered(this.current, passed, sourceStep);
    else this.history?.reordered(this.current, passed, sourceStep);
  }

  get lockClasses(): readonly LockClass[] {
    return this.lockTable.classes;
  }

  get alone(): boolean {
    return this.current === this.dispatcher.solo;
  }

  get probing(): boolean {
    return this.sleepers.probing;
  }

  get explaining(): boolean {
    return this.history !== undefined;
  }

  report(source: string, key: number | string, build: () => Finding | undefined): void {
    if (!this.sleepers.probing && !this.halted) this.findings.report(source, key, build);
  }

  halt(): void {
    this.halted = true;
    this.end ??= "failed";
    this.nextSupervision = 0;
  }

  /** Takes back the end that a probe came to. */
  revive(): void {
    this.end = undefined;
    this.halted = false;
  }

  stall(thread: ThreadView, steps: number): void {
    this.dispatcher.stall(thread as Thread, steps);
  }

  sample(count: number): number {
    return count > 1 ? this.dispatcher.choose(Choice.Value, count, this.current) : 0;
  }

  threadName(thread: ThreadView): string {
    return this.describer.name(thread as Thread);
  }

  lockName(lock: LockView): string {
    return this.describer.lockName(lock);
  }

  describeThread(thread: ThreadView): ThreadRecord {
    return this.describer.thread(this.describer.capture(thread as Thread));
  }

  describeAccess(thread: ThreadView): AccessRecord {
    return this.describer.access(this.describer.capture(thread as Thread));
  }

  describeObject(address: number, site: number): ObjectRecord {
    return this.describer.object(address, site);
  }

  recall(step: number): AccessRecord | undefined {
    const moment = this.history?.at(step);
    return moment && this.describer.access(moment);
  }

  private supervise(): void {
    if (this.end !== undefined) throw STOP;
    this.nextSupervision = this.steps + SUPERVISION_STEPS;
    this.phases.supervise();
  }

  private prepare(scheduler: Scheduler, audience: Audience, program: Program = EMPTY_PROGRAM): void {
    this.audience = audience;
    this.events.detour = audience.events === this.events ? undefined : audience.events;
    this.model = scheduler.sequential === true ? this.sequential : this.chosen;
    this.guest.setRegister(Register.Comparing, Number(audience.wantsComparisons));
    this.steps = 0;
    this.end = undefined;
    this.halted = false;
    this.nextSupervision = SUPERVISION_STEPS;
    this.current = this.roster.first;
    this.trace.reset();
    this.findings.reset(this.explaining);
    this.model.reset();
    this.dispatcher.reset(scheduler);
    this.sync.reset();
    this.cpus.reset();
    this.spins.reset();
    this.clock.reset();
    this.lockTable.reset();
    this.locks.reset();
    this.waits.reset();
    this.contexts.reset();
    this.rcu.reset();
    this.calls.reset();
    this.sleepers.reset();
    this.roster.reset();
    this.phases.reset(program);
    this.deferrals.reset();
  }
}
