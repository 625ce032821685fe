/** A built target: everything needed to run it and to explain what it did. */
export interface TargetModule {
  /** Hex SHA-256 of the encoded module: the identity of a build. */
  hash: string;
  wasm: Uint8Array;
  info: ModuleInfo;
}

export interface ModuleInfo {
  abi: number;
  name: string;
  entries: Entry[];
  /** Indexed by the site numbers that the module passes to its imports and its shadow stack. */
  sites: Site[];
  locations: Location[];
  files: SourceFile[];
  globals: Global[];
  types: DataType[];
  /**
   * The 8-bit coverage counters, and the index in `locations` of each (or -1). `lines` has, for
   * each, a location for every line that has surely run when it is hit.
   */
  counters: { address: number; locations: number[]; lines: number[][] };
  /** The initial image of the thread-local variables. */
  tls: { address: number; size: number };
  /** The first address past the module's data. */
  dataEnd: number;
  /** Integers that the target compares with, in decimal, and short strings that it holds. */
  dictionary: { integers: string[]; strings: string[] };
  /** The names of the imports that the module uses. */
  imports: string[];
}

export type EntryKind = "init" | "syscall" | "irq" | "device" | "check" | "main";
export type ValueType = "i32" | "i64" | "pointer";

export interface Entry {
  kind: EntryKind;
  /** The C function's name. */
  name: string;
  /** Its index in the function table. */
  tableIndex: number;
  /** A syscall's description, as written; otherwise empty. */
  description: string;
  parameters: ValueType[];
  result: ValueType | "void";
  file: string;
  line: number;
}

export interface Site {
  /** See `SiteBits`. */
  bits: number;
  /** An index in `locations`. */
  location: number;
  /** What is accessed, such as `pipe->head`, where debug information tells; or the function called. */
  name?: string;
  /** The struct member accessed, such as `pipe.head`, named by its type. */
  field?: string;
}

export interface Location {
  function: string;
  /** An index in `files`. */
  file: number;
  line: number;
  column: number;
  /** The location of the call that this was inlined into, which has a lower index, or -1. */
  inlinedAt: number;
}

export interface SourceFile {
  /** Relative to the target's folder where it lies inside it. Snarl's own start with `<snarl>/`. */
  path: string;
  /** One of Snarl's headers or a kernel tree's, whose frames never name a bug. */
  system: boolean;
  /** Left out for system files. */
  text?: string;
}

export interface Global {
  name: string;
  address: number;
  size: number;
  /** An index in `types`, or -1. */
  type: number;
}

/** As much of a C type as is needed to name the member at an offset. -1 stands for a scalar. */
export type DataType =
  | { kind: "struct"; name: string; members: { name: string; offset: number; size: number; type: number }[] }
  | { kind: "array"; elementSize: number; element: number };
