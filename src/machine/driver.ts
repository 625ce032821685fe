import { UserError } from "../model/errors.js";
import { Divergence } from "../schedule/replay.js";
import { Op, ThreadKind } from "../schedule/scheduler.js";
import { type Machine, STOP } from "./machine.js";
import { Reason, State, type Thread } from "./thread.js";

/** Marks a thread that is running its epilogue, whose result is not the thread's. */
const IN_EPILOGUE = -1;

/** The outer loop: runs one thread until it stops, and finds the next. */
export class Driver {
  /** Who runs after the thread that is being suspended; nobody if that is to be inspected first. */
  next: Thread | undefined = undefined;
  /** Why the last execution `diverged`. */
  divergence = "";
  private exiting = false;

  constructor(private readonly machine: Machine) {}

  run(first: Thread | undefined): void {
    const { machine } = this;
    try {
      let next = first;
      while (machine.end === undefined) next = next ? this.turn(next) : machine.phases.rest();
    } catch (error) {
      this.caught(error);
    }
  }

  /** Runs one thread for as long as it alone can go on. */
  attempt(thread: Thread): void {
    try {
      while (this.turn(thread) === thread);
    } catch (error) {
      this.caught(error);
    }
  }

  /** Ends the running thread's function from inside an import, which must return at once. */
  exit(result: number): void {
    const thread = this.machine.current;
    thread.value = result;
    this.exiting = true;
    this.machine.guest.suspend(thread);
  }

  /** Runs a thread for as long as it is allowed to, and returns who is next, if anyone can be. */
  private turn(thread: Thread): Thread | undefined {
    const { machine } = this;
    machine.current = thread;
    if (thread !== machine.roster.first) machine.phases.shareMemory();
    if (thread.kind === ThreadKind.Clock) {
      machine.count(thread);
      machine.clock.fire();
      return this.handOver(thread);
    }
    machine.cpus.place(thread);
    if (!thread.suspended && !this.start(thread)) return this.goOn(thread);
    const result = machine.guest.run(thread);
    if (this.exiting) {
      this.exiting = thread.suspended = false;
      return this.returned(thread, thread.value);
    }
    return thread.suspended ? this.stopped(thread) : this.returned(thread, result);
  }

  private start(thread: Thread): boolean {
    const { machine } = this;
    machine.count(thread);
    if (!thread.begun) machine.roster.begin(thread);
    const needsCall = thread.kind === ThreadKind.Task && thread.epilogue !== IN_EPILOGUE;
    if (needsCall && !machine.phases.loadCall(thread)) return false;
    thread.frame = thread.area.shadowStack;
    thread.loop.reset();
    thread.recent.reset();
    machine.events.called(thread);
    return true;
  }

  private stopped(thread: Thread): Thread | undefined {
    const { machine } = this;
    if (thread.state === State.Blocked) {
      if (thread.reason === Reason.Channel) machine.spins.slept(thread);
      if (thread.reason !== Reason.Lock && thread.loop.idleSleeps === 0) machine.sleepers.advanced(thread);
      return this.handOver(thread);
    }
    let { next } = this;
    if (!next) {
      machine.spins.inspect(thread);
      next = thread.state === State.Ready ? machine.dispatcher.decide(thread) : this.handOver(thread);
    }
    if (next !== thread && thread.op <= Op.Free && thread.kind !== ThreadKind.Device) machine.events.paused(thread);
    return next;
  }

  private returned(thread: Thread, result: number | bigint | undefined): Thread | undefined {
    const { machine } = this;
    if (typeof result === "bigint") {
      thread.value = Number(BigInt.asIntN(32, result));
      thread.high = Number(result >> 32n);
    } else {
      thread.value = (result ?? 0) | 0;
      thread.high = thread.value >> 31;
    }
    if (thread.epilogue !== IN_EPILOGUE) thread.result = thread.value;
    machine.events.returned(thread);
    machine.sleepers.advanced(thread);
    machine.waits.leave(thread);
    const epilogue = machine.phases.epilogueOf(thread);
    if (epilogue > 0) {
      thread.function = machine.guest.functionAt(epilogue);
      thread.epilogue = IN_EPILOGUE;
      thread.awaitStart();
      return thread;
    }
    // In a program, a lock that its holder never releases is for the others to hang on.
    if (!machine.isProgram) machine.locks.dropAll(thread);
    thread.clearContext();
    machine.rcu.update(thread);
    if (thread.call) machine.calls.finish(thread, thread.call);
    return this.goOn(thread);
  }

  private goOn(thread: Thread): Thread | undefined {
    const { machine } = this;
    if (machine.sleepers.probing) return undefined;
    if (thread.kind === ThreadKind.Task && machine.phases.hasCall(thread)) {
      thread.awaitStart();
      return machine.dispatcher.decide(thread);
    }
    machine.roster.end(thread);
    return this.handOver(thread);
  }

  private handOver(thread: Thread): Thread | undefined {
    const { machine } = this;
    return machine.end === undefined && !machine.dispatcher.sealed ? machine.dispatcher.handOver(thread) : undefined;
  }

  private caught(error: unknown): void {
    this.exiting = false;
    try {
      if (error !== STOP) this.explain(error);
    } finally {
      this.machine.guest.recover(this.machine.current);
    }
  }

  private explain(error: unknown): void {
    const { machine } = this;
    if (error instanceof Divergence) {
      this.divergence = error.message;
      machine.end = "diverged";
    } else if (error instanceof UserError || !machine.failures.trapped(error)) throw error;
  }
}
