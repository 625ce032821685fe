import type { MachineDetail } from "../model/finding.js";
import { WaitFlag } from "../module/abi.js";
import { STEPS_PER_REFUEL } from "./contexts.js";
import { blockersOf } from "./deadlock.js";
import type { Moment } from "./describe.js";
import type { Machine } from "./machine.js";
import type { RecentLoad } from "./recent-loads.js";
import { Reason, State, type Thread } from "./thread.js";

type Cause = Extract<MachineDetail, { type: "hang" }>["cause"];

const MAX_OTHERS = 8;
/** At the step limit, a thread that has yielded in this many equal laps is waiting, not working. */
const WAITING_LAPS = 1000;

/** Whether the thread may wait like this for ever. */
function isExcused(machine: Machine, thread: Thread, depth = 0): boolean {
  if (thread.state === State.Blocked && thread.reason === Reason.EndlessLoop) return false;
  if (thread.call?.blocks) return true;
  if (thread.state !== State.Blocked || machine.isProgram) return false;
  if (thread.reason === Reason.Channel) return (thread.waitFlags & (WaitFlag.Interruptible | WaitFlag.Idle)) !== 0;
  return (
    depth < machine.threadCount &&
    blockersOf(machine, thread, thread.reason).some(
      (holder) => machine.phases.isForeground(holder) && isExcused(machine, holder, depth + 1),
    )
  );
}

function isLooping(thread: Thread): boolean {
  return thread.state === State.Spinning || (thread.state === State.Blocked && thread.reason === Reason.EndlessLoop);
}

/** Lower for a thread that is more likely the cause of a hang than a victim. */
function rank(machine: Machine, thread: Thread): number {
  if (isLooping(thread)) return 0;
  if (thread.reason === Reason.Channel) return thread.recent.outdated(machine.ram).length > 0 ? 1 : 2;
  return thread.reason === Reason.Join ? 4 : 3;
}

/** The thread to blame if nothing more happens, if that would be a hang. */
export function findHung(machine: Machine): Thread | undefined {
  let worst: Thread | undefined;
  for (let id = 0; id < machine.threadCount; id++) {
    const thread = machine.threads[id];
    if (thread.state !== State.Blocked && thread.state !== State.Spinning) continue;
    // A handler, a work item or anything else that keeps its CPU is expected to get on.
    const mustEnd =
      machine.phases.isForeground(thread) ||
      (isLooping(thread) && (thread.isAtomic || thread.deferred) && !machine.isProgram);
    if (!mustEnd || isExcused(machine, thread)) continue;
    if (!worst || rank(machine, thread) < rank(machine, worst)) worst = thread;
  }
  return worst;
}

function causeOf(thread: Thread): Cause {
  if (thread.state === State.Blocked && thread.reason === Reason.EndlessLoop) return "endless-loop";
  return thread.state === State.Blocked && !thread.alarm.armed ? "asleep" : "livelock";
}

function subjectOf(machine: Machine, thread: Thread): string {
  if (thread.awaitedLock) return machine.lockName(thread.awaitedLock);
  if (thread.state === State.Blocked && thread.reason === Reason.Join)
    return machine.describer.name(machine.threads[thread.awaited]);
  if (thread.state === State.Blocked && thread.reason === Reason.GracePeriod) return "an RCU grace period";
  const polled = causeOf(thread) === "livelock" ? thread.recent.all().at(-1) : undefined;
  if (polled) return machine.describeObject(polled.address, polled.blame).name;
  return machine.symbols.lockAt(thread.address) ?? machine.describeObject(thread.address, thread.blame).name;
}

export function reportHang(
  machine: Machine,
  thread: Thread,
  known: { asleep?: Moment; condition?: RecentLoad | undefined; cause?: Cause } = {},
): void {
  const { describer, symbols } = machine;
  const moment = known.asleep ?? describer.capture(thread);
  const { condition } = known;
  const cause = known.cause ?? (condition ? "lost-wakeup" : known.asleep ? "asleep" : causeOf(thread));
  const name = symbols.functionOf(moment.blame);
  machine.report("hang", moment.blame, () => ({
    kind: "hang",
    title: `INFO: task hung in ${name}`,
    evidence: "witnessed",
    signature: `hang ${name}`,
    causes: [],
    place: symbols.place(moment.blame),
    detail: {
      type: "hang",
      cause,
      subject: condition
        ? machine.describeObject(condition.address, condition.blame).name
        : known.asleep
          ? ""
          : subjectOf(machine, thread),
      thread: describer.thread(moment),
      others: machine.threads
        .slice(0, machine.threadCount)
        .filter((other) => other !== thread && other.begun && other.state !== State.Idle)
        .slice(0, MAX_OTHERS)
        .map((other) => machine.describeThread(other)),
    },
  }));
  machine.halt();
}

/** The step limit is a hang only where nobody was working: long honest work is merely cut short. */
export function reportStepLimit(machine: Machine): never {
  if (machine.contexts.silentRefuels * STEPS_PER_REFUEL * 2 > machine.options.maxSteps) {
    reportHang(machine, machine.current, { cause: "endless-loop" });
  } else {
    const running = machine.threads
      .slice(0, machine.threadCount)
      .filter((thread) => thread.begun && thread.state === State.Ready);
    const waiter = running.find((thread) => machine.phases.isForeground(thread) && !isExcused(machine, thread));
    if (waiter && running.every(({ loop }) => loop.lapYielded && loop.equalLaps > WAITING_LAPS))
      reportHang(machine, waiter);
  }
  return machine.stop("limit");
}
