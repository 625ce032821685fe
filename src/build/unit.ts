import type { DataType, EntryKind, Location, Site } from "../module/module.js";
import type { Linkage } from "./ir/parse.js";
import type { Signature } from "./ir/syntax.js";

/** What the linker needs to know about one compiled file. Its indices are its own. */
export interface Unit {
  /** As the compiler saw it. */
  path: string;
  files: string[];
  locations: Location[];
  types: DataType[];
  definitions: Definition[];
  entries: UnitEntry[];
  constructors: string[];
}

export interface CompiledUnit {
  unit: Unit;
  object: Uint8Array;
}

export interface Definition {
  name: string;
  linkage: Linkage;
  location: number;
  references: Reference[];
  /** For a function, and for an alias of one. */
  signature?: Signature;
  code?: Code;
  variable?: { name: string; size: number; type: number };
  /** The linker set that it belongs to. */
  section?: string;
}

export interface Reference {
  name: string;
  location: number;
  /** How it is called, or else declared. Missing for data. */
  signature?: Signature;
  /** Called by `callSymbol(name, signature)`. */
  called?: boolean;
  /** May stay undefined. */
  weak?: boolean;
  /** The declared size of data. */
  size?: number;
}

/** A function's instrumentation. The linker numbers the sites and counters of only the functions that are used. */
export interface Code {
  /** Starts the names of the symbols that stand for its first site and its first counter. */
  key: string;
  sites: Site[];
  /** The locations that each counter vouches for, its own first. */
  counters: number[][];
  /** Where it holds what cannot be run: assembly, or a computed goto. */
  assembly: number[];
  integers: string[];
  strings: string[];
}

export interface UnitEntry {
  kind: EntryKind;
  /** The `struct snarl_entry`. */
  record: string;
  function: string;
  description: string;
  file: string;
  line: number;
}

/** `main` under a name for which LLVM makes no wrappers. */
export const MAIN_SYMBOL = "__snarl_main";
export const ENTRY_SECTION = "snarl_entries";
export const TLS_SECTION = "snarl_tls";

export const sitesSymbol = (code: Pick<Code, "key">): string => `@__snarl_sites.${code.key}`;
export const countersSymbol = (code: Pick<Code, "key">): string => `@__snarl_counters.${code.key}`;

/**
 * A call in WebAssembly traps unless the types match exactly. So calls between files go to a symbol that spells the
 * caller's idea of the type, and the linker bridges those that no definition answers to.
 */
export function callSymbol(name: string, { result, parameters, variadic }: Signature): string {
  return `@"${name}$${[result, ...parameters, ...(variadic ? ["va"] : [])].join(".").replace(/[^\w.]/g, "")}"`;
}
