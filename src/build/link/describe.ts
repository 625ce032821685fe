import { UserError } from "../../model/errors.js";
import { ABI_VERSION, DATA_BASE } from "../../module/abi.js";
import type { Entry, Global, ModuleInfo, ValueType } from "../../module/module.js";
import { integerBits } from "../ir/layout.js";
import { modulePath, type SourceTree } from "../source-tree.js";
import { TLS_SECTION, type Unit, type UnitEntry } from "../unit.js";
import { MAIN_RECORD } from "./glue.js";
import type { Image } from "./image.js";
import { withPerCpuCopies } from "./per-cpu.js";
import type { Defined, SymbolTable } from "./symbols.js";
import type { SystemFiles } from "./system-files.js";
import type { Tables } from "./tables.js";

const MAX_DICTIONARY_ENTRIES = 4096;
/** Where `struct snarl_entry` keeps its function. */
const FUNCTION_OFFSET = 4;
const GLUE_OBJECT = 0;

export interface Linked {
  symbols: SymbolTable;
  live: readonly Defined[];
  tables: Tables;
  image: Image;
  countersOffset: number;
  systemFiles: SystemFiles;
}

export function describeModule(name: string, tree: SourceTree, linked: Linked): ModuleInfo {
  const { live, tables, image } = linked;
  const globals = withPerCpuCopies(describeGlobals(linked), image);
  const codes = live.flatMap(({ definition }) => definition.code ?? []);
  const unique = (items: string[]): string[] => [...new Set(items)].slice(0, MAX_DICTIONARY_ENTRIES);
  return {
    abi: ABI_VERSION,
    name,
    entries: describeEntries(linked),
    sites: tables.sites,
    locations: tables.locations.items,
    files: tables.files.items.map((path) => {
      const system = linked.systemFiles.has(path);
      return { path: modulePath(path), system, text: system ? undefined : tree.text(path) };
    }),
    globals,
    types: tables.types.items,
    counters: {
      address: DATA_BASE + linked.countersOffset,
      locations: tables.counters.map(([own]) => own),
      lines: tables.counters.map((locations) => distinctLines(tables, locations)),
    },
    tls: image.section(TLS_SECTION) ?? { address: DATA_BASE, size: 0 },
    dataEnd: image.dataEnd,
    dictionary: {
      integers: unique(codes.flatMap((code) => code.integers)),
      strings: unique(codes.flatMap((code) => code.strings)),
    },
    imports: image.imports,
  };
}

/** One location for each line, the lines of the calls that they were inlined into included. */
function distinctLines({ locations: { items } }: Tables, locations: readonly number[]): number[] {
  const byLine = new Map<string, number>();
  for (const start of locations) {
    for (let at = start; at >= 0; at = items[at].inlinedAt) {
      const key = `${items[at].file}:${items[at].line}`;
      if (items[at].line > 0 && !byLine.has(key)) byLine.set(key, at);
    }
  }
  return [...byLine.values()];
}

function objectOf({ units }: SymbolTable, unit: Unit): number {
  return GLUE_OBJECT + 1 + units.findIndex((each) => each.unit === unit);
}

function describeGlobals({ symbols, live, tables, image }: Linked): Global[] {
  return live.flatMap(({ unit, definition: { name, variable } }) => {
    const extent = variable && image.symbol(objectOf(symbols, unit), name);
    if (!variable || !extent) return [];
    const shown = name.startsWith(".compoundliteral") ? literalName(unit, name) : variable.name;
    return { ...variable, name: shown, address: extent.address, type: tables.type(unit, variable.type) };
  });
}

/** `&(struct lock){ … }` has no name but that of the variable whose initialiser points to it. */
function literalName(unit: Unit, symbol: string): string {
  const owner = unit.definitions.find(
    ({ variable, references }) => variable && references.some(({ name }) => name === symbol),
  )?.variable;
  if (!owner || owner.name.startsWith(".")) return "a compound literal";
  return owner.type < 0 ? `*${owner.name}` : `a literal in ${owner.name}`;
}

function describeEntries({ symbols, image }: Linked): Entry[] {
  const tableIndex = (object: number, record: string): number =>
    image.wordAt((image.symbol(object, record)?.address ?? 0) + FUNCTION_OFFSET);
  const entries = symbols.units.flatMap(({ unit }) =>
    unit.entries.map((entry) =>
      describeEntry(entry, symbols.find(unit, entry.function), tableIndex(objectOf(symbols, unit), entry.record)),
    ),
  );
  const { main } = symbols;
  if (!main) return entries;
  const { file, line } = main.unit.locations[main.definition.location];
  const entry = { kind: "main", function: "main", description: "", file: main.unit.files[file], line } as const;
  return [...entries, describeEntry(entry, main, tableIndex(GLUE_OBJECT, MAIN_RECORD))];
}

function describeEntry(entry: Omit<UnitEntry, "record">, target: Defined | undefined, tableIndex: number): Entry {
  const { kind, description, line, function: name } = entry;
  const file = modulePath(entry.file);
  const refuse = (reason: string): never => {
    throw new UserError(`${file}:${line}: ${name || "this"} cannot be an entry point: ${reason}`);
  };
  const valueType = (type: string): ValueType => {
    const bits = integerBits(type);
    if (type === "ptr") return "pointer";
    if (bits === 0 || bits > 64) refuse(`it must take and return only integers and pointers, not ${type}`);
    return bits > 32 ? "i64" : "i32";
  };
  const { parameters, result, variadic } =
    target?.definition.signature ?? refuse("it is not a function that the target defines");
  if (variadic) refuse("it takes a variable number of arguments");
  return {
    kind,
    name,
    tableIndex,
    description,
    parameters: parameters.map(valueType),
    result: result === "void" ? "void" : valueType(result),
    file,
    line,
  };
}
