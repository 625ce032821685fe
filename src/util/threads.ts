import { join } from "node:path";
import { type ResourceLimits, Worker } from "node:worker_threads";
import { PACKAGE_ROOT } from "./paths.js";

/** A target's calls nest on the engine's stack, and must come to the machine's own limit first to replay exactly. */
const STACK_MB = 256;

/** Starts a file of `dist/` on a thread that can run a machine. */
export function startThread(file: string, workerData: unknown, limits: ResourceLimits = {}): Worker {
  // A thread inherits the process's flags, and refuses to start with this one.
  const execArgv = process.execArgv.some((flag) => flag.startsWith("--input-type")) ? [] : undefined;
  const resourceLimits = { stackSizeMb: STACK_MB, ...limits };
  return new Worker(join(PACKAGE_ROOT, "dist", file), { workerData, execArgv, resourceLimits });
}
