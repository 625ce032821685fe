// The entry point of a worker thread.
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { programOfInput } from "../fuzz/index.js";
import { UserError } from "../model/errors.js";
import type { Method, Request, WorkerMessage, WorkerSetup } from "./protocol.js";
import { TimeLimitError } from "./time-limit.js";
import { WorkerLoop } from "./worker-loop.js";

/** These run on machines of their own, so their failure leaves the search sound. */
const SIDE_JOBS: ReadonlySet<Method> = new Set(["minimize", "verify", "retest"]);

const port = parentPort as MessagePort;
const send = (message: WorkerMessage): void => port.postMessage(message);
const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

let loop: WorkerLoop | undefined;

function fail(error: unknown): never {
  const mistake = error instanceof UserError;
  const reason = mistake || !(error instanceof Error) ? messageOf(error) : (error.stack ?? error.message);
  const fatal = mistake && !(loop && error instanceof TimeLimitError);
  const input = loop?.salvage() ?? "";
  send({ type: "failure", reason, input, program: programOfInput(input), fatal });
  process.exit(1);
}

async function answer({ ticket, method, argument }: Request): Promise<void> {
  try {
    const value = await (loop as WorkerLoop)[method](argument as never);
    send({ type: "answer", ticket, value });
  } catch (error) {
    if (!SIDE_JOBS.has(method)) fail(error);
    send({ type: "answer", ticket, error: messageOf(error) });
  }
}

process.on("uncaughtException", fail);
try {
  loop = new WorkerLoop(workerData as WorkerSetup, send);
} catch (error) {
  fail(error);
}
port.on("message", answer);
