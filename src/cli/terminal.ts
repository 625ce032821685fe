import pc from "picocolors";
import { printable } from "../util/printable.js";

export type Colors = ReturnType<typeof pc.createColors>;

/** Text from a target, a file or a hub, made safe for a terminal. Tabs and line ends stay. */
export function printableLines(text: string): string {
  return text.replace(/[^\t\n]+/g, printable);
}

export function isLive(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== "dumb";
}

export function colorsFor(stream: NodeJS.WriteStream): Colors {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  return pc.createColors(!NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : isLive(stream)));
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value));
}

export function warningText(text: string): string {
  return `${colorsFor(process.stderr).yellow("warning:")} ${printableLines(text)}`;
}

export function warn(text: string): void {
  process.stderr.write(`${warningText(text)}\n`);
}

/** Runs a build, showing its slow steps: on a terminal in one line that goes away, elsewhere a line each. */
export async function withBuildProgress<T>(build: (onProgress: (step: string) => void) => Promise<T>): Promise<T> {
  const { stderr } = process;
  const eraseLine = "\r\x1b[K";
  let shown = false;
  try {
    return await build((step) => {
      const line = `building: ${printable(step)}`;
      shown = true;
      stderr.write(isLive(stderr) ? eraseLine + line.slice(0, (stderr.columns || 80) - 1) : `${line}\n`);
    });
  } finally {
    if (shown && isLive(stderr)) stderr.write(eraseLine);
  }
}
