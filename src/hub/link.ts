import { randomInt } from "node:crypto";
import {
  AckPolicy,
  type Consumer,
  DeliverPolicy,
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamClient,
  type JetStreamManager,
  type JsMsg,
  jetstreamManager,
} from "@nats-io/jetstream";
import { type ObjectStore, Objm } from "@nats-io/obj";
import { connect, type NatsConnection, nanos } from "@nats-io/transport-node";
import { contentId } from "../store/index.js";
import type { HubAccess } from "./credentials.js";
import { decodeMessage, encodeMessage, type Message, type MessageKind } from "./messages.js";
import { type HubNames, STREAMS, type StreamKind } from "./names.js";

const TIMEOUT_MS = 5000;
/** Larger messages go through the object store. */
const MAX_INLINE_BYTES = 128 << 10;
const MAX_OBJECT_BYTES = 64 << 20;
const RETENTION = {
  corpus: { max_msgs: 1_000_000 },
  findings: { max_msgs: 1_000_000 },
  nodes: { max_msgs: 100_000, max_age: nanos(24 * 3600 * 1000) },
};
const BATCH = 256;

function hasCode(error: unknown, code: number): boolean {
  return error instanceof JetStreamApiError && error.code === code;
}

/** Starts at a random server, so that a fleet spreads over a cluster. */
async function connectToAny({ connections }: HubAccess): Promise<NatsConnection> {
  const liveness = { reconnect: false, timeout: TIMEOUT_MS, pingInterval: TIMEOUT_MS, maxPingOut: 2 };
  const first = randomInt(connections.length);
  for (let tried = 1; ; tried++) {
    try {
      return await connect({ ...connections[(first + tried) % connections.length], ...liveness, name: "snarl" });
    } catch (error) {
      if (tried === connections.length) throw error;
    }
  }
}

/** One connection to one campaign on a hub. It does not reconnect: after any error, its owner makes another. */
export class Link {
  private readonly client: JetStreamClient;
  private bucket: ObjectStore | undefined;

  private constructor(
    private readonly connection: NatsConnection,
    private readonly manager: JetStreamManager,
    readonly names: HubNames,
  ) {
    this.client = manager.jetstream();
  }

  static async open(access: HubAccess, names: HubNames): Promise<Link> {
    const connection = await connectToAny(access);
    try {
      return new Link(connection, await jetstreamManager(connection, { timeout: TIMEOUT_MS }), names);
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  /** When the stream was made, which tells it from an earlier one of its name; undefined if there is none. */
  async describe(kind: StreamKind): Promise<{ epoch: string; last: number; size: number } | undefined> {
    try {
      const { created, state } = await this.manager.streams.info(this.names.stream(kind));
      return { epoch: created, last: state.last_seq, size: state.messages };
    } catch (error) {
      if (hasCode(error, JetStreamApiCodes.StreamNotFound)) return undefined;
      throw error;
    }
  }

  /** Makes the streams that are missing, and leaves alone any that an operator has tuned. */
  async createStreams(): Promise<void> {
    for (const kind of STREAMS) {
      if (await this.describe(kind)) continue;
      await this.manager.streams.add({
        name: this.names.stream(kind),
        subjects: [this.names.subject(kind, ">")],
        max_msgs_per_subject: 1,
        max_msg_size: 2 * MAX_INLINE_BYTES,
        num_replicas: this.replicas,
        ...RETENTION[kind],
      });
    }
  }

  /** Replaces what the subject held. */
  async put(subject: string, body: object): Promise<void> {
    await this.client.publish(subject, encodeMessage(body));
  }

  /** A subject names its content, so the first to publish on it has spoken for all. False if too large to share. */
  async putOnce(subject: string, body: object): Promise<boolean> {
    let payload = Buffer.from(encodeMessage(body));
    if (payload.length > MAX_OBJECT_BYTES) return false;
    if (payload.length > MAX_INLINE_BYTES) {
      const object = contentId(subject);
      await this.putObject(object, payload);
      payload = Buffer.from(encodeMessage({ object }));
    }
    try {
      await this.client.publish(subject, payload, { expect: { lastSubjectSequence: 0 } });
    } catch (error) {
      if (!hasCode(error, JetStreamApiCodes.StreamWrongLastSequence)) throw error;
    }
    return true;
  }

  /** Undefined if it is not a valid message of that kind. */
  async decode<Kind extends MessageKind>(kind: Kind, data: Uint8Array): Promise<Message<Kind> | undefined> {
    const inline = decodeMessage(kind, data);
    const pointer = inline ? undefined : decodeMessage("pointer", data);
    const object = pointer && (await this.getObject(pointer.object));
    return object ? decodeMessage(kind, object) : inline;
  }

  async last(kind: StreamKind, subject: string): Promise<Uint8Array | undefined> {
    return (await this.manager.streams.getMessage(this.names.stream(kind), { last_by_subj: subject }))?.data;
  }

  async putObject(name: string, data: Uint8Array): Promise<void> {
    const bucket = await this.objects();
    const existing = await bucket.info(name);
    if (!existing || existing.deleted) await bucket.putBlob({ name }, data);
  }

  /** Undefined if it is missing or too large. */
  async getObject(name: string): Promise<Uint8Array | undefined> {
    const bucket = await this.objects();
    const info = await bucket.info(name);
    if (!info || info.deleted || info.size > MAX_OBJECT_BYTES) return undefined;
    const result = await bucket.get(name);
    if (!result) return undefined;
    const chunks: Uint8Array[] = [];
    let size = 0;
    const reader = result.data.getReader();
    const lost = this.connection.closed().then(() => Promise.reject(new Error("the connection was lost")));
    for (;;) {
      const chunk = await Promise.race([reader.read().catch(() => undefined), lost]);
      // Its digest is wrong, or it is larger than it said.
      if (!chunk || size > info.size) return undefined;
      if (chunk.done) return Buffer.concat(chunks);
      chunks.push(chunk.value);
      size += chunk.value.length;
    }
  }

  async deleteObject(name: string): Promise<void> {
    const bucket = await this.objects();
    if (await bucket.info(name)) await bucket.delete(name);
  }

  /** Reads a stream from after `sequence`. */
  async read(kind: StreamKind, sequence: number): Promise<Feed> {
    const info = await this.manager.consumers.add(this.names.stream(kind), {
      deliver_policy: DeliverPolicy.StartSequence,
      opt_start_seq: sequence + 1,
      // The cursor is the node's own, so the hub has nothing to remember for it.
      ack_policy: AckPolicy.None,
      mem_storage: true,
      num_replicas: 1,
      inactive_threshold: nanos(5 * 60 * 1000),
    });
    return new Feed(this.client.consumers.getConsumerFromInfo(info));
  }

  private get replicas(): number {
    return Math.min(3, Math.max(1, this.connection.info?.connect_urls?.length ?? 1));
  }

  private async objects(): Promise<ObjectStore> {
    this.bucket ??= await new Objm(this.client).create(this.names.bucket, { replicas: this.replicas });
    return this.bucket;
  }
}

/** A stream's messages, in order and without gaps. */
export class Feed {
  private delivered = 0;

  constructor(private readonly consumer: Consumer) {}

  /** The next few; none once the feed has caught up. */
  async next(): Promise<JsMsg[]> {
    const { num_pending: pending, delivered } = await this.consumer.info();
    this.expect(delivered.consumer_seq);
    if (pending === 0) return [];
    const messages: JsMsg[] = [];
    for await (const message of await this.consumer.fetch({ max_messages: Math.min(pending, BATCH), expires: 1000 })) {
      this.delivered++;
      this.expect(message.info.deliverySequence);
      messages.push(message);
    }
    return messages;
  }

  async close(): Promise<void> {
    await this.consumer.delete();
  }

  private expect(delivered: number): void {
    if (delivered !== this.delivered) throw new Error("a message was lost on the way");
  }
}
