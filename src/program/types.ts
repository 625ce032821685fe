export type ArgumentType = IntegerType | LengthType | BufferType | ResourceType | StructType;

export type IntegerType =
  | { kind: "int"; min: bigint; max: bigint }
  | { kind: "oneof"; values: readonly bigint[] }
  | { kind: "flags"; values: readonly bigint[] };

export interface LengthType {
  kind: "len";
  /** The index of a buffer or struct among the same parameters or fields. */
  of: number;
}

export interface BufferType {
  kind: "buf";
  min: number;
  max: number;
}

export interface ResourceType {
  kind: "resource";
  name: string;
  consumes: boolean;
  /** Some call consumes this kind, so only live ones may be passed. */
  strict: boolean;
}

export interface StructType {
  kind: "struct";
  size: number;
  fields: readonly Field[];
}

export interface Parameter {
  name: string;
  type: ArgumentType;
}

export interface Field extends Parameter {
  offset: number;
  size: number;
}

export interface Syscall {
  /** What `Call.syscall` holds. */
  index: number;
  name: string;
  parameters: readonly Parameter[];
  /** The kind of resource that it returns. */
  produces: string | undefined;
  /** All calls of a group stay in one task. */
  serial: readonly string[];
  blocks: boolean;
  /** Its buffers may change while it runs. */
  refetches: boolean;
}

/** A target's syscalls, by index. */
export type Syscalls = readonly Syscall[];
