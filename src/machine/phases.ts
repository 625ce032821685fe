import { UserError } from "../model/errors.js";
import type { Program } from "../model/program.js";
import { Status } from "../module/abi.js";
import type { Entry, EntryKind } from "../module/module.js";
import { ThreadKind } from "../schedule/scheduler.js";
import { reportStepLimit } from "./hangs.js";
import type { Machine } from "./machine.js";
import { Fixed } from "./sync.js";
import { Reason, State, type Thread } from "./thread.js";

enum Phase {
  Init,
  Setup,
  Tasks,
  /** The tasks have returned, or `main` has; what they left running comes to rest. */
  Drain,
  Check,
}

/** Alarms that may fire while threads can still run. More fire when none can. */
const EARLY_ALARMS = 8;
const DRAIN_STEPS = 2048;
const DRAIN_STEPS_PER_THREAD = 64;
const WIND_DOWN_STEPS = 512;
/** Stands for the module's constructors in a list of entries. */
const CONSTRUCTORS = undefined;

/** Takes an execution from its set-up, through its tasks, to its final check. */
export class Phases {
  /** Background threads stop at their next yield, and no deferred call starts. */
  windingDown = false;
  private phase = Phase.Init;
  private readonly tasks: Thread[] = [];
  private tasksLeft = 0;
  private drainStart = 0;
  /** What thread 0 runs outside the set-up. */
  private entries: readonly (Entry | typeof CONSTRUCTORS)[] = [];
  private readonly mains: Entry[];
  private readonly checks: Entry[];
  private argv = 0;
  private afterMain = 0;
  private initialAfterMain = 0;
  /** Thread 0 has left `main` without ending the program. */
  private mainDetached = false;

  constructor(private readonly machine: Machine) {
    this.mains = this.entriesOf("main");
    this.checks = this.entriesOf("check");
  }

  get isDraining(): boolean {
    return this.phase === Phase.Drain;
  }

  /** Whether the execution waits for this thread. */
  isForeground(thread: Thread): boolean {
    if (thread.state === State.Idle || this.phase === Phase.Drain) return false;
    return (
      thread.kind === ThreadKind.Task ||
      (this.machine.isProgram && this.phase === Phase.Tasks && thread.kind === ThreadKind.Spawned)
    );
  }

  snapshot(): void {
    const { heap, ram, isProgram } = this.machine;
    this.initialAfterMain = this.afterMain;
    const block = isProgram ? heap.allocate(24, 0, 0) : undefined;
    if (!block) return;
    // argv is { "main", NULL }, and an empty envp follows.
    this.argv = block.address;
    ram.write(this.argv, 4, this.argv + 16, 0);
    ram.writeRange(this.argv + 16, 4, new TextEncoder().encode("main"));
  }

  reset(program: Program): void {
    this.windingDown = this.mainDetached = false;
    this.tasksLeft = 0;
    this.afterMain = this.initialAfterMain;
    for (const calls of program.tasks) {
      const task = this.machine.roster.add(ThreadKind.Task, -1, -1, 0);
      if (!task) throw new UserError(`a program of ${program.tasks.length} tasks needs a higher --max-threads`);
      task.calls = calls;
      task.task = this.tasksLeft;
      this.tasks[this.tasksLeft++] = task;
    }
  }

  startInit(): Thread | undefined {
    const { guest, dispatcher, model } = this.machine;
    dispatcher.sealed = model.alone = true;
    return this.startAlone(Phase.Init, [...(guest.constructors ? [CONSTRUCTORS] : []), ...this.entriesOf("init")]);
  }

  start(program: Program): Thread | undefined {
    const { machine } = this;
    const { first } = machine.roster;
    machine.model.alone = true;
    if (machine.isProgram) {
      this.startAlone(Phase.Tasks, this.mains);
      first.joinable = true;
      machine.dispatcher.solo = undefined;
      this.allowInterrupts(machine.dispatcher.scheduler.interrupts, EARLY_ALARMS);
      if (machine.threadCount > 2) this.shareMemory();
      return first;
    }
    first.calls = program.setup;
    return this.startAlone(Phase.Setup, []);
  }

  /** From now on more than one CPU may touch memory. */
  shareMemory(): void {
    const { model } = this.machine;
    if (!model.alone || this.phase === Phase.Init) return;
    model.alone = false;
    model.settle();
  }

  hasCall(task: Thread): boolean {
    return task.nextCall < (task.task >= 0 || this.phase === Phase.Setup ? task.calls : this.entries).length;
  }

  /** Sets a task up for its next call. False if there is none to make. */
  loadCall(task: Thread): boolean {
    if (!this.hasCall(task)) return false;
    const { calls, roster, guest } = this.machine;
    if (task.task >= 0 || this.phase === Phase.Setup) return calls.prepare(task, task.calls[task.nextCall++]);
    const entry = this.entries[task.nextCall++];
    roster.assign(task, entry?.tableIndex ?? -1, Number(entry?.kind === "main"));
    if (entry === CONSTRUCTORS) task.function = guest.constructors;
    else if (entry.kind === "main") {
      task.args[1] = this.argv;
      task.args[2] = this.argv + 8;
    } else if (entry.kind === "check") {
      // A check is alone by definition, whatever background thread was left half-way.
      task.ignoresRaces = 1;
      this.machine.events.acquire(task, Fixed.TasksDone);
    }
    return true;
  }

  threadEnded(thread: Thread): void {
    if (thread.kind !== ThreadKind.Task) return;
    if (this.phase === Phase.Init || this.phase === Phase.Check) this.machine.end ??= "finished";
    else if (this.phase === Phase.Setup) this.startTasks(thread);
    else if (this.machine.isProgram ? !this.mainDetached : --this.tasksLeft === 0) this.startDrain();
  }

  runAfterMain(tableIndex: number): void {
    this.afterMain = tableIndex;
  }

  /** What the thread runs when its function has returned, or 0. */
  epilogueOf(thread: Thread): number {
    const leavesMain = thread.id === 0 && this.phase === Phase.Tasks && this.machine.isProgram && !this.mainDetached;
    return leavesMain && thread.epilogue === 0 ? this.afterMain : thread.epilogue;
  }

  exitThread(result: number): void {
    const { machine } = this;
    if (machine.current === machine.roster.first) this.mainDetached = true;
    machine.driver.exit(result);
  }

  /** The process ends, but not before the other threads have had every chance to fail. */
  exitProgram(status: number, site: number): void {
    const { machine } = this;
    if (this.phase === Phase.Init) machine.failures.assertion(`exit(${status})`, site, true);
    if (!machine.isProgram || this.phase === Phase.Check) machine.stop("finished");
    this.startDrain();
    // It never ends, so nobody can join it.
    machine.locate(site);
    machine.block(Reason.Exited, false);
  }

  /** Nothing can run. Finds something that should, or ends the execution. */
  rest(): Thread | undefined {
    const { machine } = this;
    if (this.phase === Phase.Init) {
      const place = machine.symbols.place(machine.current.blame);
      throw new UserError(
        `${place?.file}:${place?.line}: SNARL_INIT waits here for something that cannot happen, since the threads and timers that it starts first run after it`,
      );
    }
    if (this.mainDetached && !machine.sleepers.hasForeground()) this.startDrain();
    if (machine.sleepers.rouse()) return machine.dispatcher.handOver(machine.current);
    if (machine.end === undefined && this.phase === Phase.Drain && this.checks.length > 0) return this.startCheck();
    machine.end ??= "finished";
    return undefined;
  }

  /** Called every few hundred steps. */
  supervise(): void {
    const { machine } = this;
    if (machine.steps >= machine.options.maxSteps) reportStepLimit(machine);
    if (machine.steps >= machine.stepLimit) machine.stop("limit");
    if (machine.sleepers.probing && ++machine.sleepers.probeRounds > 2) machine.stop("finished");
    if (machine.dispatcher.sealed || machine.sleepers.isPatient) return;
    if (this.phase !== Phase.Drain) {
      machine.sleepers.superviseBackground();
      return;
    }
    const spent = machine.steps - this.drainStart;
    this.windingDown = spent >= WIND_DOWN_STEPS && !machine.isProgram;
    // A check must not find a thread in the middle of its work, so there is none after this.
    if (spent >= DRAIN_STEPS + DRAIN_STEPS_PER_THREAD * machine.threadCount) machine.stop("finished");
  }

  private startAlone(phase: Phase, entries: Phases["entries"]): Thread {
    const { roster, dispatcher, cpus } = this.machine;
    this.phase = phase;
    this.entries = entries;
    dispatcher.solo = roster.first;
    cpus.seat(roster.first);
    roster.launch(roster.first);
    return roster.first;
  }

  private startTasks(setup: Thread): void {
    const { machine } = this;
    this.phase = Phase.Tasks;
    machine.events.release(setup, Fixed.SetupDone);
    machine.model.alone = false;
    machine.model.settle();
    machine.dispatcher.solo = undefined;
    for (let i = 0; i < this.tasksLeft; i++) {
      machine.cpus.seat(this.tasks[i]);
      machine.roster.launch(this.tasks[i]);
    }
    this.allowInterrupts(machine.dispatcher.scheduler.interrupts, EARLY_ALARMS);
    if (this.tasksLeft === 0) this.startDrain();
  }

  private startDrain(): void {
    if (this.phase !== Phase.Tasks) return;
    this.phase = Phase.Drain;
    this.drainStart = this.machine.steps;
    this.machine.clock.allow(0);
    this.machine.sleepers.startOver();
  }

  private startCheck(): Thread {
    const { machine } = this;
    const { first } = machine.roster;
    this.windingDown = false;
    for (let id = 0; id < machine.threadCount; id++) {
      if (machine.threads[id].reason === Reason.WoundDown) machine.wake(machine.threads[id], Status.Ok);
    }
    machine.deferrals.advance();
    machine.model.settle();
    machine.sleepers.startOver();
    this.allowInterrupts(0, 0);
    machine.locks.dropAll(first);
    first.renew(ThreadKind.Task, -1);
    if (!machine.cpus.canRun(first)) machine.stop("finished");
    return this.startAlone(Phase.Check, this.checks);
  }

  private allowInterrupts(interrupts: number, alarms: number): void {
    this.machine.roster.allowSources(interrupts);
    this.machine.clock.allow(alarms);
  }

  private entriesOf(kind: EntryKind): Entry[] {
    return this.machine.symbols.info.entries.filter((entry) => entry.kind === kind);
  }
}
