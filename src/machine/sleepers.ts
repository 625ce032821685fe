import { LockFlag, WaitFlag } from "../module/abi.js";
import { Choice } from "../schedule/scheduler.js";
import { findHung, reportHang } from "./hangs.js";
import { mayHaveLostWakeup, probeSleeper } from "./lost-wakeup.js";
import type { Machine } from "./machine.js";
import { Reason, State, type Thread } from "./thread.js";
import { SIGNAL_PATIENCE } from "./waits.js";

/** How long timers, interrupts and devices get to end a wait: ordinarily, and before a verdict. */
const BRIEF = { alarms: 3, prods: 2 };
const PATIENT = { alarms: 5000, prods: 2000 };
/** Rounds of interrupts that change nothing, after which more are pointless. */
const FUTILE_PRODS = 8;
/** After this many sleeps that find it as it was, a thread is only polling. */
const POLLING_SLEEPS = 3;
/** Supervisions in a row with only background threads at work, after which sleeping tasks are signalled. */
const BACKGROUND_PATIENCE = 4;

/**
 * Decides what happens when nothing can run. In order: time passes, interrupts come, sleepers whose
 * condition may hold are probed, interruptible ones get a signal, and whoever is left has hung.
 */
export class Sleepers {
  /** A sleeper is being woken only to see what it does, so nothing that it does is a finding. */
  probing = false;
  /** Supervisions since the probe began: a sleeper that is still busy has plainly left its wait. */
  probeRounds = 0;
  isPatient = false;
  private alarms = 0;
  private alarmsDue = -1;
  private prods = 0;
  private futileProds = 0;
  private hasProbed = false;
  private backgroundRounds = 0;

  constructor(private readonly machine: Machine) {}

  reset(): void {
    this.probing = false;
    this.startOver();
  }

  startOver(): void {
    this.alarms = this.prods = this.futileProds = this.backgroundRounds = 0;
    this.alarmsDue = -1;
    this.isPatient = this.hasProbed = false;
  }

  /** The thread has got somewhere new. */
  advanced(thread: Thread): void {
    if (!this.probing && this.machine.phases.isForeground(thread)) this.startOver();
  }

  hasForeground(): boolean {
    return this.find((thread) => this.machine.phases.isForeground(thread)) !== undefined;
  }

  /** True if something may now run; false if the phase is over, perhaps with a finding. */
  rouse(): boolean {
    const { machine } = this;
    if (this.passTime() || this.prod()) {
      // Stores arrive in the end, so only the first to come may still miss one.
      if (this.alarms + this.prods > 1) machine.model.settle();
      return true;
    }
    if (!this.hasProbed && this.find((thread) => mayHaveLostWakeup(machine, thread))) {
      // A wake-up that a timer or an interrupt would still deliver is late, not lost.
      const isSettled = this.isPatient || !this.couldStillChange();
      if (!isSettled && machine.dispatcher.choose(Choice.Patience, 2, machine.roster.first) === 1)
        return this.bePatient();
      this.hasProbed = true;
      for (let id = 0; isSettled && id < machine.threadCount && machine.end === undefined; id++) {
        if (mayHaveLostWakeup(machine, machine.threads[id])) probeSleeper(machine, machine.threads[id]);
      }
      return machine.end === undefined;
    }
    if (this.signal()) return true;
    const hung = findHung(machine);
    if (!hung) return false;
    if (!this.isPatient && this.couldStillChange()) return this.bePatient();
    reportHang(machine, hung);
    return false;
  }

  /** A busy background thread keeps the machine from ever coming to rest, so sleeping tasks need this way out. */
  superviseBackground(): void {
    const { machine } = this;
    const isWorking = (thread: Thread): boolean =>
      machine.phases.isForeground(thread) && (thread.state === State.Ready || this.sleepsForAWhile(thread));
    if (machine.clock.alarms.length > 0) machine.clock.allow(Math.max(machine.roster.clock.credit, 1));
    this.backgroundRounds = this.find(isWorking) ? 0 : this.backgroundRounds + 1;
    if (this.backgroundRounds < BACKGROUND_PATIENCE || this.signal()) return;
    if (!findHung(machine)) machine.stop("finished");
    machine.roster.allowSources(1);
  }

  private bePatient(): boolean {
    this.isPatient = true;
    return true;
  }

  private find(matches: (thread: Thread) => boolean): Thread | undefined {
    const { threads, threadCount } = this.machine;
    for (let id = 0; id < threadCount; id++) if (matches(threads[id])) return threads[id];
    return undefined;
  }

  private sleepsForAWhile(thread: Thread): boolean {
    return thread.alarm.armed && thread.loop.idleSleeps < POLLING_SLEEPS;
  }

  private couldStillChange(): boolean {
    const { clock, roster, ram } = this.machine;
    if (roster.sources.length > 0 && this.futileProds < FUTILE_PRODS) return true;
    return clock.alarms.some(
      ({ thread }) => !thread || this.sleepsForAWhile(thread) || thread.recent.outdated(ram).length > 0,
    );
  }

  private passTime(): boolean {
    const { clock, phases } = this.machine;
    const { alarms } = clock;
    if (alarms.length === 0) return false;
    if (this.alarmsDue < 0) this.alarmsDue = phases.isDraining ? alarms.length : 2 * alarms.length;
    const isAwaited = alarms.some(
      ({ thread }) => thread && phases.isForeground(thread) && this.sleepsForAWhile(thread),
    );
    if (!isAwaited && this.alarms >= this.alarmsDue + (this.isPatient ? PATIENT : BRIEF).alarms) return false;
    // A quick periodic timer must not make a long sleep take for ever.
    if (++this.alarms > BRIEF.alarms) clock.now = Math.max(clock.now, alarms[0].deadline);
    clock.allow(1);
    return true;
  }

  private prod(): boolean {
    const { roster, phases } = this.machine;
    if (roster.sources.length === 0 || (phases.isDraining && !this.isPatient)) return false;
    if (this.prods >= (this.isPatient ? PATIENT : BRIEF).prods || this.futileProds >= FUTILE_PRODS) return false;
    if (this.prods++ > 0)
      this.futileProds = roster.sources.every(({ loop }) => loop.drift === 0) ? this.futileProds + 1 : 0;
    roster.allowSources(1);
    return true;
  }

  private signal(): boolean {
    const { machine } = this;
    if (machine.isProgram || machine.phases.isDraining) return false;
    const task = this.find((thread) => machine.phases.isForeground(thread) && this.takesSignal(thread));
    if (!task) return false;
    machine.waits.signal(task);
    this.startOver();
    return true;
  }

  private takesSignal(task: Thread): boolean {
    if (task.state === State.Spinning) return !task.signalPending;
    if (task.state !== State.Blocked) return false;
    if (task.reason === Reason.Lock) return (task.awaitedFlags & LockFlag.Interruptible) !== 0;
    if (task.reason !== Reason.Channel) return false;
    if ((task.waitFlags & WaitFlag.Interruptible) !== 0) return task.signalsTaken < SIGNAL_PATIENCE;
    // One that polls may look for signals itself.
    return task.alarm.armed && !task.signalPending;
  }
}
