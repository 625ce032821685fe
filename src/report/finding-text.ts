import type { Finding, MachineDetail, TrapKind } from "../model/finding.js";
import { writeLockCycle, writeLockMisuse } from "./finding-text-locks.js";
import { writeHeapError, writeRace, writeReorderings } from "./finding-text-memory.js";
import { hex, Page, who } from "./finding-text-page.js";

type Detail<Type> = Extract<MachineDetail, { type: Type }>;

const MAX_THREADS = 8;

/** A finding's report, in the manner of Linux's. It has no final newline. */
export function findingText(finding: Finding, { color = false }: { color?: boolean } = {}): string {
  const page = new Page(color);
  page.rule();
  page.headline(/^K(CS|AS)AN: /.test(finding.title) ? `BUG: ${finding.title}` : finding.title);
  writeDetail(page, finding);
  writeReorderings(page, finding);
  page.rule();
  return page.toString();
}

function writeDetail(page: Page, { detail, evidence }: Finding): void {
  switch (detail.type) {
    case "race":
      writeRace(page, detail);
      break;
    case "lock-cycle":
      writeLockCycle(page, detail, evidence);
      break;
    case "lock-misuse":
      writeLockMisuse(page, detail);
      break;
    case "heap":
      writeHeapError(page, detail);
      break;
    case "assertion":
      page.gap();
      page.line(`Failed: ${detail.message.trim()}`);
      page.thread(`Call trace of ${who(detail.thread)}:`, detail.thread);
      break;
    case "trap":
      writeTrap(page, detail);
      break;
    case "deadlock":
      writeDeadlock(page, detail);
      break;
    case "hang":
      writeHang(page, detail);
      break;
  }
}

const TRAP_NOTES: Partial<Record<TrapKind, string>> = {
  "null-dereference": "The address is that of a null pointer, or of a field or element of one.",
  "undefined-function":
    "No source file defines this function. Add its file to the target, or define it in the harness.",
};

function writeTrap(page: Page, { trap, message, address, thread }: Detail<"trap">): void {
  page.paragraph(address === undefined || message.includes("0x") ? message : `${message} (address ${hex(address)})`);
  page.thread(`Call trace of ${who(thread)}:`, thread);
  const note = TRAP_NOTES[trap];
  if (note) page.paragraph(note);
}

function writeDeadlock(page: Page, { waits }: Detail<"deadlock">): void {
  for (const { thread, waitsFor } of waits.slice(0, MAX_THREADS))
    page.thread(`${who(thread)} waits for ${waitsFor}:`, thread);
  if (waits.length > MAX_THREADS) page.paragraph(`... and ${waits.length - MAX_THREADS} more threads.`);
  page.gap();
  page.line(" *** DEADLOCK ***");
}

const HANGS: Record<Detail<"hang">["cause"], { state: string; about: string; note: string }> = {
  "lost-wakeup": {
    state: "lost its wake-up",
    about: "Changed while it slept",
    note:
      "Nothing could run, yet this sleeper went on when it was woken for no reason: its condition already held. " +
      "Change the condition before the wake-up, and test it after joining the queue. " +
      "If this queue is woken late on purpose, as at a watermark, opt out with snarl_lazy_wakeups(&queue).",
  },
  asleep: {
    state: "sleeps for ever",
    about: "Waits on",
    note: "Nothing that can still run will wake it, and no signal ends this wait. If a syscall is meant to wait like this, declare it [blocks].",
  },
  livelock: {
    state: "spins for ever",
    about: "Spins on",
    note: "It did not stop although every thread had its turn and every store was visible.",
  },
  "endless-loop": {
    state: "loops for ever",
    about: "Loop",
    note: "The loop reads nothing that another thread could change. If the source does, the compiler has moved the read out of the loop: use READ_ONCE() or an atomic.",
  },
};

function writeHang(page: Page, { cause, subject, thread, others }: Detail<"hang">): void {
  const { state, about, note } = HANGS[cause];
  page.thread(`${who(thread)} ${state}:`, thread);
  if (subject) page.line(`${about}: ${subject}`);
  for (const other of others.slice(0, MAX_THREADS)) page.thread(`Meanwhile, ${who(other)}:`, other);
  if (others.length > MAX_THREADS) page.paragraph(`... and ${others.length - MAX_THREADS} more threads.`);
  page.paragraph(note);
}
