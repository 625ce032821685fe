import type { Worker } from "node:worker_threads";
import { startThread } from "../util/threads.js";
import type { Answer, Failure, Method, Report, Request, WorkerApi, WorkerMessage, WorkerSetup } from "./protocol.js";

/** The worker ended, or the job failed, before a request was answered. */
export class Unanswered extends Error {}

export interface WorkerListener {
  report(report: Report): void;
  /** Not called after `terminate`. */
  failure(failure: Failure): void;
}

type Result<M extends Method> = Awaited<ReturnType<WorkerApi[M]>>;

/** One worker thread, as calls that return promises. */
export class WorkerHandle {
  private readonly thread: Worker;
  private readonly waiting = new Map<number, (answer: Answer) => void>();
  private tickets = 0;
  private ended = false;

  constructor(
    setup: WorkerSetup,
    private readonly listener: WorkerListener,
  ) {
    this.thread = startThread("worker.js", setup);
    this.thread.on("message", (message: WorkerMessage) => this.receive(message));
    this.thread.on("error", (error) => this.fail({ type: "failure", reason: String(error), input: "", fatal: false }));
    this.thread.on("exit", () => this.fail({ type: "failure", reason: "its thread ended", input: "", fatal: false }));
  }

  /** Requests that have no answer yet. */
  get backlog(): number {
    return this.waiting.size;
  }

  ask<M extends Method>(method: M, ...[argument]: Parameters<WorkerApi[M]>): Promise<Result<M>> {
    if (this.ended) return Promise.reject(new Unanswered("the worker has ended"));
    const request: Request = { ticket: ++this.tickets, method, argument };
    this.thread.postMessage(request);
    return new Promise((resolve, reject) => {
      this.waiting.set(request.ticket, ({ value, error }) =>
        error === undefined ? resolve(value as Result<M>) : reject(new Unanswered(error)),
      );
    });
  }

  /** A request whose answer does not matter: if the worker has ended, its successor is told afresh. */
  tell<M extends Method>(method: M, ...argument: Parameters<WorkerApi[M]>): void {
    this.ask(method, ...argument).catch(() => {});
  }

  async terminate(): Promise<void> {
    this.end();
    await this.thread.terminate();
  }

  private receive(message: WorkerMessage): void {
    if (this.ended) return;
    if (message.type === "report") this.listener.report(message);
    else if (message.type === "failure") this.fail(message);
    else {
      this.waiting.get(message.ticket)?.(message);
      this.waiting.delete(message.ticket);
    }
  }

  private fail(failure: Failure): void {
    if (this.ended) return;
    this.end();
    this.listener.failure(failure);
  }

  private end(): void {
    this.ended = true;
    for (const [ticket, settle] of this.waiting) settle({ type: "answer", ticket, error: "the worker has ended" });
    this.waiting.clear();
  }
}

/** For `.catch`: a request that went unanswered gives undefined, and any other error stands. */
export function unanswered(error: unknown): undefined {
  if (error instanceof Unanswered) return undefined;
  throw error;
}
