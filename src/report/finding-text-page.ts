import picocolors from "picocolors";
import type { AccessRecord, Frame, ObjectRecord, ThreadRecord } from "../model/finding.js";
import { printable } from "../util/printable.js";

const MAX_FRAMES = 24;
const WIDTH = 100;

export const hex = (address: number): string => `0x${(address >>> 0).toString(16).padStart(8, "0")}`;
export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const frameText = (frame: Frame): string => `${frame.function} ${frame.file}:${frame.line}`;

/** Such as `task 1 on cpu 0`. */
export function who({ name, cpu }: ThreadRecord): string {
  return cpu < 0 ? name : `${name} on cpu ${cpu}`;
}

export function placeText(stack: readonly Frame[]): string {
  const frame = stack.find((each) => !each.helper) ?? stack.at(-1);
  return frame ? frameText(frame) : "an unknown place";
}

/** A report being written, with the pieces that every kind shares. */
export class Page {
  private readonly lines: string[] = [];
  private readonly colors: ReturnType<typeof picocolors.createColors>;

  constructor(color: boolean) {
    this.colors = picocolors.createColors(color);
  }

  toString(): string {
    return this.lines.join("\n");
  }

  line(text: string): void {
    this.lines.push(printable(text).trimEnd());
  }

  gap(): void {
    if (this.lines.at(-1) !== "") this.lines.push("");
  }

  rule(): void {
    if (this.lines.at(-1) === "") this.lines.pop();
    this.lines.push(this.colors.dim("=".repeat(66)));
  }

  headline(text: string): void {
    this.lines.push(this.colors.bold(this.colors.red(printable(text))));
  }

  heading(text: string): void {
    this.gap();
    this.lines.push(this.colors.bold(printable(text)));
  }

  paragraph(text: string): void {
    this.gap();
    let line = "";
    for (const word of text.split(" ")) {
      if (line !== "" && line.length + word.length >= WIDTH) {
        this.line(line);
        line = "";
      }
      line += line === "" ? word : ` ${word}`;
    }
    this.line(line);
  }

  /** Of the helpers at the top, only the outermost is shown. */
  stack(stack: readonly Frame[]): void {
    const own = stack.findIndex((frame) => !frame.helper);
    const frames = stack.slice(own < 0 ? -1 : Math.max(own - 1, 0));
    for (const frame of frames.slice(0, MAX_FRAMES)) {
      const text = printable(` ${frameText(frame)}`);
      this.lines.push(frame.helper ? this.colors.dim(text) : text);
    }
    if (frames.length > MAX_FRAMES) this.line(` ... and ${plural(frames.length - MAX_FRAMES, "more frame")}`);
  }

  locks({ name, locks }: ThreadRecord): void {
    this.line(locks.length === 0 ? `no locks held by ${name}.` : `${plural(locks.length, "lock")} held by ${name}:`);
    for (const [i, { name: lock, shared, at }] of locks.slice(0, MAX_FRAMES).entries()) {
      this.line(` #${i}: ${lock}${shared ? " (read)" : ""}${at ? `, at: ${frameText(at)}` : ""}`);
    }
  }

  thread(heading: string, thread: ThreadRecord): void {
    this.heading(heading);
    this.stack(thread.stack);
    // A record made from a site alone does not know its locks.
    if (thread.cpu >= 0) this.locks(thread);
  }

  history({ allocated, freed }: ObjectRecord): void {
    for (const [verb, thread] of [
      ["Allocated", allocated],
      ["Freed", freed],
    ] as const) {
      if (!thread) continue;
      this.heading(`${verb} by ${thread.name}:`);
      this.stack(thread.stack);
    }
  }

  /** Columns of steps, one row at a time, as in lockdep's scenarios. */
  scenario(steps: readonly { cpu: number; text: string }[]): void {
    const cpus = Math.max(...steps.map((step) => step.cpu)) + 1;
    const width = Math.max(20, ...steps.map((step) => step.text.length + 2));
    const header = (label: (cpu: number) => string): string =>
      Array.from({ length: cpus }, (_, cpu) => `     ${label(cpu)}`.padEnd(width)).join("");
    this.gap();
    this.line(`  ${header((cpu) => `CPU${cpu}`)}`);
    this.line(`  ${header(() => "----")}`);
    for (const { cpu, text } of steps) this.line(`  ${" ".repeat(cpu * width)}${text}`);
    this.gap();
    this.line(" *** DEADLOCK ***");
  }
}

export function accessVerb({ access, marked }: AccessRecord): string {
  return marked && access !== "assert" && access !== "free" ? `${access} (marked)` : access;
}
