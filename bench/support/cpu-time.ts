import { existsSync, readFileSync } from "node:fs";

const TICKS_PER_SECOND = 100;

/** From Linux's /proc; NaN elsewhere. */
function cpuSecondsIn(file: string): number {
  if (!existsSync(file)) return Number.NaN;
  const afterName = readFileSync(file, "utf8").replace(/^.*\) /s, "");
  const [user, system] = afterName.split(" ").slice(11, 13).map(Number);
  return (user + system) / TICKS_PER_SECOND;
}

export function processCpuSeconds(pid: number): number {
  return cpuSecondsIn(`/proc/${pid}/stat`);
}

export function threadCpuSeconds(pid: number, thread: number): number {
  return cpuSecondsIn(`/proc/${pid}/task/${thread}/stat`);
}
