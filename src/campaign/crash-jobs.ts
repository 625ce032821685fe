import { once } from "node:events";
import type { Worker } from "node:worker_threads";
import pLimit from "p-limit";
import { UserError } from "../model/errors.js";
import { startThread } from "../util/threads.js";
import type { JobAnswer, Jobs } from "./crash-worker.js";

const inTurn = pLimit(1);
/** Kept between jobs, so that its code stays optimised. */
let idle: Worker | undefined;

async function ask<Value>(message: unknown): Promise<JobAnswer<Value>> {
  const thread = idle ?? startThread("crash-worker.js", undefined);
  idle = undefined;
  thread.ref();
  thread.postMessage(message);
  try {
    const [answer] = await once(thread, "message");
    thread.unref();
    idle = thread;
    return answer;
  } catch (error) {
    return { error: String(error), isUserError: false };
  }
}

/** Runs a job on the crash `id` in another thread, whose stack is as deep as a campaign's. */
export async function runJob<Name extends keyof Jobs>(
  id: string,
  name: Name,
  job: Parameters<Jobs[Name]>[0],
): Promise<ReturnType<Jobs[Name]>> {
  const answer = await inTurn(() => ask<ReturnType<Jobs[Name]>>({ name, job }));
  if ("value" in answer) return answer.value;
  // A saved module may be anyone's, and one that no build made can break the machine in any way.
  const { error, isUserError } = answer;
  throw new UserError(isUserError ? error : `${id}: its compiled target cannot be run, and may be damaged: ${error}`);
}
