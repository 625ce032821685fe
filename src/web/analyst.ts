import type { Worker } from "node:worker_threads";
import pLimit from "p-limit";
import type { CrashKey } from "../store/index.js";
import { startThread } from "../util/threads.js";
import type { TimelineView } from "./timeline/swim-lanes.js";

export type Question = { topic: "timeline"; crash: CrashKey; from: number | undefined } | { topic: "concurrency" };
export type Answer<Value> = { value: Value; error?: undefined } | { value?: undefined; error: string };

export interface Concurrency {
  /** By file, each line that touched shared state, and whether it ever did while another task was under way. */
  lines: Map<string, Map<number, boolean>>;
  /** How many of the corpus's entries that rests on, of how many. */
  replayed: number;
  entries: number;
}

const TIME_LIMIT_SECONDS = 120;
const IDLE_SECONDS = 120;
const HEAP_LIMIT_MB = 2048;

/**
 * Answers what takes executions to answer. They run in a thread of their own, so that a long replay holds up neither
 * the other pages nor a campaign in the same process, and one that runs away can be ended.
 */
export class Analyst {
  private readonly oneAtATime = pLimit(1);
  private worker: Worker | undefined;
  private deadline: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(private readonly db: string) {}

  /** The story of a crash, or with `from` a page of all of its events. */
  timeline({ build, model, id }: CrashKey, from?: number): Promise<Answer<TimelineView>> {
    return this.oneAtATime(() => this.ask<TimelineView>({ topic: "timeline", crash: { build, model, id }, from }));
  }

  concurrency(): Promise<Answer<Concurrency>> {
    return this.oneAtATime(() => this.ask<Concurrency>({ topic: "concurrency" }));
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.stopWorker();
  }

  private async stopWorker(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    clearTimeout(this.deadline);
    await worker?.terminate();
  }

  private stopWorkerAfter(seconds: number): void {
    clearTimeout(this.deadline);
    this.deadline = setTimeout(() => this.stopWorker(), seconds * 1000).unref();
  }

  private async ask<Value>(question: Question): Promise<Answer<Value>> {
    if (this.closed) return { error: "the dashboard is closing" };
    this.worker ??= startThread("analysis.js", this.db, { maxOldGenerationSizeMb: HEAP_LIMIT_MB });
    const { worker } = this;
    this.stopWorkerAfter(TIME_LIMIT_SECONDS);
    let failure = `the replay took over ${TIME_LIMIT_SECONDS} seconds`;
    return new Promise((resolve) => {
      const onError = (error: Error): void => {
        failure = error.message;
      };
      const onExit = (): void => {
        if (this.worker === worker) this.worker = undefined;
        resolve({ error: failure });
      };
      worker.on("error", onError).once("exit", onExit);
      worker.once("message", (answer: Answer<Value>) => {
        worker.off("error", onError).off("exit", onExit);
        this.stopWorkerAfter(IDLE_SECONDS);
        resolve(answer);
      });
      worker.postMessage(question);
    });
  }
}
