import type { JsMsg } from "@nats-io/jetstream";
import type { RunOptions } from "../model/options.js";
import type { SavedRun } from "../model/records.js";
import { contentId, type OutboxItem, type Store } from "../store/index.js";
import type { Feed, Link } from "./link.js";
import type { FleetNode } from "./types.js";

const SEND_BATCH = 64;
/** Findings first: a bug that has arrived minimised is not minimised again when the corpus shows it. */
const SHARED = ["findings", "corpus"] as const;
type Shared = (typeof SHARED)[number];

export interface Traffic {
  sent: number;
  received: number;
  rejected: number;
}

export interface ExchangeSetup {
  store: Store;
  node: FleetNode;
  nodeName: string;
  build: string;
  options: RunOptions;
  traffic: Traffic;
  /** Throws once the session is over, when the store may no longer be touched. */
  checkOpen(): void;
  /** A target was announced, perhaps this one. */
  onTarget(): Promise<void>;
}

/**
 * Moves finds between the store and the hub over one link. An item leaves the outbox only when the
 * hub has it, and a cursor passes a message only when what it gave is saved. So a failure anywhere
 * repeats some work, and since both sides know things by their content, nothing is doubled.
 */
export class Exchange {
  private readonly feeds = new Map<Shared, { feed: Feed; epoch: string }>();
  /** Lock facts hold for one build under one set of options; crashes, for one build under one model. */
  private readonly lockPrefix: string;
  private readonly crashPrefix: string;

  constructor(
    private readonly link: Link,
    private readonly setup: ExchangeSetup,
  ) {
    const { build, options } = setup;
    const scope = contentId(build + JSON.stringify(Object.entries(options).sort()));
    this.lockPrefix = link.names.subject("findings", "lock", scope, "");
    this.crashPrefix = link.names.subject("findings", "crash", build.slice(0, 24), options.model, "");
  }

  /** A stream that is new to this node, or has lost messages, is read from its start and offered everything. */
  async open(): Promise<void> {
    const { store, checkOpen } = this.setup;
    for (const kind of SHARED) {
      const stream = await this.link.describe(kind);
      if (!stream) throw new Error("a stream was lost");
      checkOpen();
      let cursor = store.hubTables.cursor(kind);
      if (cursor?.epoch !== stream.epoch || cursor.sequence > stream.last) {
        const start = { epoch: stream.epoch, sequence: 0 };
        store.transaction(() => {
          store.hubTables.saveCursor(kind, start);
          store.hubTables.enqueueEverything();
        });
        cursor = start;
      }
      this.feeds.set(kind, { feed: await this.link.read(kind, cursor.sequence), epoch: stream.epoch });
    }
  }

  async send(): Promise<void> {
    const { store, checkOpen } = this.setup;
    for (;;) {
      checkOpen();
      const items = store.hubTables.outbox(SEND_BATCH);
      if (items.length === 0) return;
      await Promise.all(items.map((item) => this.publish(item)));
      checkOpen();
      store.transaction(() => {
        for (const item of items) store.hubTables.markSent(item);
      });
    }
  }

  async receive(): Promise<void> {
    const { store, checkOpen } = this.setup;
    for (const [kind, { feed, epoch }] of this.feeds) {
      for (let messages = await feed.next(); messages.length > 0; messages = await feed.next()) {
        checkOpen();
        await (kind === "corpus" ? this.importCorpus(messages) : this.importFindings(messages));
        checkOpen();
        store.hubTables.saveCursor(kind, { epoch, sequence: messages[messages.length - 1].seq });
      }
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.feeds.values()].map(({ feed }) => feed.close()));
  }

  private async publish(item: OutboxItem): Promise<void> {
    const message = this.messageFor(item);
    if (message && (await this.link.putOnce(message.subject, message.body))) this.setup.traffic.sent++;
  }

  /** Undefined if the row has gone since it was queued. */
  private messageFor({ kind, key }: OutboxItem): { subject: string; body: object } | undefined {
    const { store, build, options, nodeName } = this.setup;
    if (kind === "corpus") {
      const entry = store.corpusEntry(key);
      return entry && { subject: this.link.names.subject("corpus", key), body: { input: entry.input } };
    }
    if (kind === "lock") {
      const fact = store.lockFact(key);
      return fact && { subject: this.lockPrefix + contentId(key), body: { run: fact.run } };
    }
    const crash = store.crash(key, { build, model: options.model });
    if (!crash) return undefined;
    const subject = `${this.crashPrefix}${key}.${crash.evidence}.${crash.minimized ? "minimized" : "whole"}`;
    return { subject, body: { node: nodeName, reproducer: store.reproducer(crash) } };
  }

  private async importCorpus(messages: JsMsg[]): Promise<void> {
    const { store, traffic, checkOpen } = this.setup;
    const inputs: string[] = [];
    for (const { data } of messages) {
      const message = await this.link.decode("corpus", data);
      checkOpen();
      if (!message) traffic.rejected++;
      else if (!store.corpusEntry(contentId(message.input))) inputs.push(message.input);
    }
    await this.importWork(inputs, []);
  }

  private async importFindings(messages: JsMsg[]): Promise<void> {
    const { store, node, options, traffic, checkOpen } = this.setup;
    const runs: SavedRun[] = [];
    const knownLocks = new Set(store.lockFacts().map(({ fact }) => this.lockPrefix + contentId(fact.key)));
    for (const { subject, data } of messages) {
      if (knownLocks.has(subject)) continue;
      if (subject === this.link.names.target) await this.setup.onTarget();
      else if (subject.startsWith(this.lockPrefix)) {
        const message = await this.link.decode("lock", data);
        if (message) runs.push(message.run);
        else traffic.rejected++;
      } else if (subject.startsWith(this.crashPrefix)) {
        const message = await this.link.decode("crash", data);
        checkOpen();
        const fits = message?.reproducer.options.model === options.model;
        const fate = fits ? await node.importCrash(message.reproducer, message.node) : "rejected";
        if (fate !== "known") traffic[fate]++;
      }
    }
    await this.importWork([], runs);
  }

  /** If a worker fails on a batch, its halves are tried apart, so that one bad input costs only itself. */
  private async importWork(inputs: string[], runs: SavedRun[]): Promise<void> {
    const { node, traffic, checkOpen } = this.setup;
    const count = inputs.length + runs.length;
    if (count === 0) return;
    checkOpen();
    const malformed = (await node.importWork(inputs, runs)) ?? (count === 1 ? 1 : undefined);
    if (malformed !== undefined) {
      traffic.received += count - malformed;
      traffic.rejected += malformed;
      return;
    }
    const half = count >> 1;
    await this.importWork(inputs.slice(0, half), runs.slice(0, half));
    await this.importWork(inputs.slice(half), runs.slice(half));
  }
}
