import { z } from "zod";
import { reproducerShape, runOptionsShape, savedRunShape } from "../store/shapes.js";

export const MESSAGE_VERSION = 1;

const count = z.number().nonnegative();
const hash = z.string().regex(/^[0-9a-f]{64}$/);
const name = z.string().max(200);
const version = z.literal(MESSAGE_VERSION);

export const SHAPES = {
  corpus: z.object({ version, input: z.string() }),
  lock: z.object({ version, run: savedRunShape }),
  crash: z.object({ version, node: name, reproducer: reproducerShape }),
  /** The module is the object of that name. */
  target: z.object({ version, build: hash, options: runOptionsShape }),
  node: z.object({
    version,
    id: name,
    name,
    build: hash,
    execs: count,
    execsPerSec: count,
    workers: count,
    corpus: count,
    edges: count,
    crashes: count,
    stopped: z.boolean(),
  }),
  /** Stands in a stream for a message that is too large for one. */
  pointer: z.object({ version, object: z.string().regex(/^[0-9a-f]{24}$/) }),
};

export type MessageKind = keyof typeof SHAPES;
export type Message<Kind extends MessageKind> = z.output<(typeof SHAPES)[Kind]>;
export type Body<Kind extends MessageKind> = Omit<Message<Kind>, "version">;

export function encodeMessage(body: object): string {
  return JSON.stringify({ version: MESSAGE_VERSION, ...body });
}

/** Undefined for anything that is not a message of this kind. */
export function decodeMessage<Kind extends MessageKind>(kind: Kind, bytes: Uint8Array): Message<Kind> | undefined {
  try {
    return SHAPES[kind].safeParse(JSON.parse(Buffer.from(bytes).toString())).data as Message<Kind> | undefined;
  } catch {
    return undefined;
  }
}
