/** A sequential set-up, then tasks that run concurrently. A target with `main` has an empty one. */
export interface Program {
  setup: readonly Call[];
  tasks: readonly (readonly Call[])[];
}

/** Calls and arguments are never changed in place, so programs share them freely. */
export interface Call {
  /** Which of the module's `syscall` entries, counting only those. */
  syscall: number;
  args: readonly Argument[];
  /** The variable (`r0` is 0, below `MAX_VARIABLES`) that receives the result, or -1. */
  result: number;
  /** Declared `[blocks]`: waiting for ever here is no hang. */
  blocks: boolean;
}

export type Argument = IntegerArgument | ResourceArgument | BufferArgument | StructArgument;

/** A 64-bit value as two signed 32-bit halves. */
export interface IntegerArgument {
  kind: "integer";
  low: number;
  high: number;
}

export interface ResourceArgument {
  kind: "resource";
  /** A variable, or -1. One that has no value yet is passed as -1. */
  variable: number;
  /** Skip the call unless the variable holds a resource: no error number and no null pointer. */
  required: boolean;
}

export interface BufferArgument {
  kind: "buffer";
  bytes: Uint8Array;
  /** Of the same length: what each byte becomes once `copy_from_user` has fetched it. */
  changed: Uint8Array | undefined;
}

/** A pointer to a struct that is private to the call. */
export interface StructArgument {
  kind: "struct";
  size: number;
  fields: readonly { offset: number; size: number; value: Argument }[];
}

export const MAX_VARIABLES = 1024;
export const MAX_ARGUMENTS = 12;
export const EMPTY_PROGRAM: Program = { setup: [], tasks: [] };
