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
  /** Its bytes may change once they have been fetched. */
  changes: boolean;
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

/** A value that can be chosen freely: any argument or field but a struct or a length. */
export interface Slot<Type = IntegerType | BufferType | ResourceType> {
  /** The argument's index, then that of each field on the way. */
  path: readonly number[];
  type: Type;
}

export interface Syscall {
  /** What `Call.syscall` holds. */
  index: number;
  name: string;
  parameters: readonly Parameter[];
  slots: readonly Slot[];
  resources: readonly Slot<ResourceType>[];
  /** The kind of resource that it returns. */
  produces: string | undefined;
  /** All calls of a group stay in one task. */
  serial: readonly string[];
  blocks: boolean;
  /** The fewest calls that must come first to give it resources; infinite if some have no source. */
  depth: number;
  /** Where it is described, as `file:line`. */
  place: string;
}

/** A target's syscalls, by index. */
export type Syscalls = readonly Syscall[];

/** Room for every call's result among the machine's variables. */
export const MAX_CALLS = 1000;
export const MAX_TASKS = 256;
export const MAX_BUFFER_BYTES = 1 << 20;
