import { createHash } from "node:crypto";
import type { EntryKind } from "../../module/module.js";
import { type IrFunction, type IrGlobal, type IrModule, parseModule } from "../ir/parse.js";
import {
  formatCall,
  formatParameters,
  GLOBAL_NAME,
  parseCall,
  parseLastOperand,
  type Signature,
  split,
  symbolName,
} from "../ir/syntax.js";
import {
  callSymbol,
  countersSymbol,
  type Definition,
  ENTRY_SECTION,
  MAIN_SYMBOL,
  sitesSymbol,
  TLS_SECTION,
  type Unit,
  type UnitEntry,
} from "../unit.js";
import { UnitContext } from "./context.js";
import { FunctionRewriter, LINKAGE_KEYWORDS } from "./function.js";
import { referenceTo } from "./references.js";
import { callForWideAtomics } from "./wide-atomics.js";

/** By the numbers in `<snarl.h>`. */
const ENTRY_KINDS: Record<string, EntryKind> = { 1: "init", 2: "syscall", 3: "irq", 4: "device", 5: "check" };
const SANITIZER_CONSTRUCTOR = "@tsan.module_ctor";

/** Instruments one file's optimised IR. `coreNames` are the functions that `<snarl.h>` declares. */
export function instrument(text: string, path: string, coreNames: readonly string[]): { text: string; unit: Unit } {
  const ir = parseModule(text.replace(/"[^"\n]*"|@(main|__main_argc_argv)(?![-\w$.])/g, renameMain));
  ir.functions.delete(SANITIZER_CONSTRUCTOR);
  ir.globals.delete("@__main_void");
  callForWideAtomics(ir);
  const declared = coreNames.map((name) => `@${name}`).filter((symbol) => !ir.functions.get(symbol)?.blocks.length);
  const context = new UnitContext(ir, path, new Map(declared.map((symbol) => [symbol, prototypeOf(ir, symbol)])));
  for (const symbol of declared) if (isAddressTaken(text, symbol)) wrapImport(ir.functions.get(symbol));

  const lines = [...ir.preamble];
  const definitions: Definition[] = [];
  const globals = [...ir.globals.values()].filter(({ name }) => !name.startsWith("@llvm."));
  for (const global of globals) {
    lines.push(formatGlobal(global));
    if (global.initializer) definitions.push(describeGlobal(context, global));
  }
  const unitKey = createHash("sha256").update(path).digest("hex").slice(0, 12);
  for (const source of ir.functions.values()) {
    const { name, signature, linkage } = source;
    if (source.blocks.length === 0) {
      const keyword = linkage === "weak" ? "extern_weak " : "";
      context.declarations.set(name, `declare ${keyword}${signature.result} ${name}${formatParameters(signature)}`);
      continue;
    }
    const key = `${unitKey}.${definitions.length}`;
    const rewritten = new FunctionRewriter(context, source, key).rewrite();
    lines.push(
      rewritten.text,
      ...[sitesSymbol, countersSymbol].map((of) => `${of({ key })} = external global [0 x i8]`),
    );
    definitions.push(rewritten.definition);
  }
  for (const definition of definitions) lines.push(...exportForCalls(context, definition));

  const constructors = split(ir.globals.get("@llvm.global_ctors")?.initializer?.slice(1, -1) ?? "").filter(
    (each) => !each.includes(SANITIZER_CONSTRUCTOR),
  );
  const kept = globals.filter((global) => global.initializer && linkerSet(global)).map(({ name }) => `ptr ${name}`);
  lines.push(
    ...appendingArray("llvm.global_ctors", "{ i32, ptr, ptr }", constructors),
    ...appendingArray("llvm.used", "ptr", kept),
    ...context.declarations.values(),
  );
  return {
    text: lines.join("\n"),
    unit: {
      path,
      files: context.files.items,
      locations: context.locations.items,
      types: context.types.items,
      definitions,
      entries: globals.filter(({ section }) => section === ENTRY_SECTION).flatMap((each) => readEntry(context, each)),
      constructors: constructors.flatMap((each) => each.match(GLOBAL_NAME)?.slice(0, 1) ?? []).map(symbolName),
    },
  };
}

function renameMain(match: string): string {
  return match[0] === "@" ? `@${MAIN_SYMBOL}` : match;
}

function prototypeOf(ir: IrModule, symbol: string): Signature | undefined {
  const signature = ir.functions.get(symbol)?.signature;
  return signature?.variadic ? undefined : signature;
}

function isAddressTaken(text: string, symbol: string): boolean {
  return new RegExp(`${symbol}(?![-\\w$.(])`).test(text);
}

/** An import takes a site too, so a pointer to one must lead to a function that passes it. */
function wrapImport(source: IrFunction | undefined): void {
  if (!source) return;
  const { name, signature } = source;
  const result = signature.result === "void" ? undefined : "%result";
  source.linkage = "local";
  source.parameters = signature.parameters.map((type, index) => ({ type, value: `%p${index}` }));
  const text = formatCall(name, signature, source.parameters).slice("call ".length);
  const instructions = [
    { result, op: "call", text, call: parseCall(text) },
    { op: "ret", text: result ? `${signature.result} ${result}` : "void" },
  ];
  source.blocks = [{ label: "%entry", instructions }];
}

/** Sections that C can name have `__start_` and `__stop_` symbols. Linux's `name..part` belongs to `name`. */
function linkerSet({ section }: IrGlobal): string | undefined {
  return /^([A-Za-z_]\w*)(\.\.|$)/.exec(section ?? "")?.[1];
}

function formatGlobal(global: IrGlobal): string {
  const { name, linkage, kind, type, initializer, align } = global;
  if (!initializer) return `${name} = ${linkage === "weak" ? "extern_weak" : "external"} global ${type}`;
  const keyword = global.isPrivate ? "private " : LINKAGE_KEYWORDS[linkage];
  if (kind === "alias") return `${name} = ${keyword}alias ${type}, ${initializer}`;
  const section = global.threadLocal ? TLS_SECTION : linkerSet(global);
  const properties = [section && `section "${section}"`, align && `align ${align}`].filter(Boolean);
  return [`${name} = ${keyword}${kind} ${type} ${initializer}`, ...properties].join(", ");
}

function describeGlobal(context: UnitContext, global: IrGlobal): Definition {
  const { debug, layout, ir } = context;
  const node = debug.node(debug.node(global.debug).var);
  const location = context.locateDefinition(global.name, node);
  const targets = [...new Set(global.initializer?.replace(/c"[^"]*"/g, "").match(GLOBAL_NAME))];
  const references = targets.map((symbol) => referenceTo(context, symbol, location));
  const common = { name: symbolName(global.name), linkage: global.linkage, location, references };
  if (global.kind === "alias") return { ...common, signature: ir.functions.get(targets[0])?.signature };
  if (global.isPrivate || global.section === ENTRY_SECTION) return common;
  const name = debug.nameOf(node) || common.name;
  const variable = { name, size: layout.sizeOf(global.type), type: context.dataType(debug.type(node.type)) };
  return { ...common, variable, section: linkerSet(global) };
}

/** Gives a function that other files can call the name that spells its type. */
function exportForCalls({ declarations, ir }: UnitContext, { name, linkage, signature }: Definition): string[] {
  if (!signature || linkage === "local") return [];
  const symbol = callSymbol(name, signature);
  declarations.delete(symbol);
  // LLVM allows no alias of a weak alias.
  const target = ir.globals.get(`@${name}`)?.initializer ?? `ptr @"${name}"`;
  return [
    `${symbol} = ${LINKAGE_KEYWORDS[linkage]}alias ${signature.result} ${formatParameters(signature)}, ${target}`,
  ];
}

function appendingArray(name: string, type: string, items: readonly string[]): string[] {
  return items.length ? [`@${name} = appending global [${items.length} x ${type}] [${items.join(", ")}]`] : [];
}

function readEntry(context: UnitContext, { name, initializer = "" }: IrGlobal): UnitEntry[] {
  const [kind, callee, description, file, line] = split(initializer.slice(1, -1)).map(
    (each) => parseLastOperand(each).value,
  );
  if (!(kind in ENTRY_KINDS)) return [];
  return [
    {
      kind: ENTRY_KINDS[kind],
      record: symbolName(name),
      function: callee[0] === "@" ? symbolName(callee) : "",
      description: context.stringAt(description) ?? "",
      file: context.stringAt(file) ?? "",
      line: Number(line),
    },
  ];
}
