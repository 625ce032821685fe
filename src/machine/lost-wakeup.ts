import { Status, WaitFlag } from "../module/abi.js";
import { findHung, reportHang } from "./hangs.js";
import type { Machine } from "./machine.js";
import type { RecentLoad } from "./recent-loads.js";
import { Reason, State, type Thread } from "./thread.js";

/** Whether the thread sleeps for good although something that it looked at first has changed. */
export function mayHaveLostWakeup(machine: Machine, thread: Thread): boolean {
  if (thread.state !== State.Blocked || thread.reason !== Reason.Channel || thread.alarm.armed) return false;
  if (machine.isProgram || thread.channel?.lazy || (thread.waitFlags & WaitFlag.Lazy) !== 0) return false;
  return thread.recent.outdated(machine.ram).length > 0 && machine.cpus.canRun(thread);
}

function isSameCheck(machine: Machine, before: RecentLoad, after: RecentLoad): boolean {
  const first = machine.symbols.place(before.blame);
  const second = machine.symbols.place(after.blame);
  return before.address === after.address && first?.file === second?.file && first?.line === second?.line;
}

function runAlone(machine: Machine, thread: Thread): void {
  const { dispatcher, sleepers } = machine;
  const { solo } = dispatcher;
  dispatcher.solo = thread;
  dispatcher.sealed = sleepers.probing = true;
  sleepers.probeRounds = 0;
  machine.wake(thread, Status.Ok);
  machine.driver.attempt(thread);
  dispatcher.solo = solo;
  dispatcher.sealed = sleepers.probing = false;
}

/**
 * Wakes a sleeper spuriously. If it goes back to sleep with nothing done, all is well. If it checks
 * the changed value again and then moves on, its condition held, and it had lost its wake-up.
 */
export function probeSleeper(machine: Machine, thread: Thread): void {
  const { ram, describer } = machine;
  const asleep = describer.capture(thread);
  const outdated = thread.recent.outdated(ram);
  const watched = thread.recent.all().map(({ address, size }) => ({ address, size, value: ram.read(address, size) }));
  const wasHung = findHung(machine) === thread && (thread.waitFlags & WaitFlag.Interruptible) === 0;
  const loads: RecentLoad[] = [];
  thread.recent.log = loads;
  runAlone(machine, thread);
  thread.recent.log = undefined;

  const isBack =
    machine.end === undefined &&
    thread.state === State.Blocked &&
    thread.reason === Reason.Channel &&
    thread.blame === asleep.blame;
  if (isBack && watched.every(({ address, size, value }) => ram.read(address, size) === value)) return;
  const rechecked = outdated.filter((before) => loads.some((after) => isSameCheck(machine, before, after)));
  // What changed on its own stack is more often its own book-keeping than its condition.
  const condition = rechecked.find(({ address }) => machine.layout.ownerOf(address, 1) !== thread.id) ?? rechecked[0];
  machine.revive();
  if (condition || wasHung) reportHang(machine, thread, { asleep, condition });
  // It was woken where it does not expect to be, so nothing that follows could be trusted.
  machine.end ??= "finished";
}
