import { Fault } from "../../module/abi.js";
import { bridge, defineFunction } from "../instrument/bridge.js";
import { Emitter, i32 } from "../instrument/emitter.js";
import { formatParameters, type Signature } from "../ir/syntax.js";
import { callSymbol, countersSymbol, MAIN_SYMBOL, sitesSymbol } from "../unit.js";
import { isPureLibraryFunction } from "./prebuilt.js";
import { answers, type Defined, type SymbolTable, type Use } from "./symbols.js";
import type { Tables } from "./tables.js";

/** Shaped like the start of a `struct snarl_entry`. */
export const MAIN_RECORD = "__snarl_main_entry";
export const TABLE_SYMBOL = "__snarl_tables";

const roundUp8 = (value: number): number => (value + 7) & ~7;

/** The one object that is made for each link: it numbers sites and counters, bridges calls and holds stubs. */
export class Glue {
  private readonly definitions = new Map<string, string>();
  private readonly declarations = new Map<string, string>();

  constructor(
    private readonly symbols: SymbolTable,
    private readonly tables: Tables,
  ) {}

  /** Where the counters start in the table, after a byte for each site. */
  get countersOffset(): number {
    return roundUp8(this.tables.sites.length + 1);
  }

  text(live: readonly Defined[], missing: readonly Use[]): string {
    const functions = live.flatMap(({ unit, definition: { code } }) => {
      if (!code) return [];
      return {
        code,
        site: this.tables.addSites(unit, code.sites),
        counter: this.tables.addCounters(unit, code.counters),
      };
    });
    for (const use of missing) this.supply(use);
    for (const defined of live) this.bridgeCalls(defined, live);
    const alias = (symbol: string, offset: number): string =>
      `${symbol} = alias i8, getelementptr (i8, ptr @${TABLE_SYMBOL}, i32 ${offset})`;
    const size = this.countersOffset + roundUp8(this.tables.counters.length + 1);
    const { main } = this.symbols;
    if (main?.definition.signature) this.declare(`@${MAIN_SYMBOL}`, main.definition.signature);
    return [
      'target triple = "wasm32-unknown-unknown"',
      // wasm-ld places the first section whose name starts with `.rodata` first.
      `@${TABLE_SYMBOL} = global [${size} x i8] zeroinitializer, section ".rodata_snarl", align 8`,
      `@${MAIN_RECORD} = constant { i32, ptr } { i32 0, ptr ${main ? `@${MAIN_SYMBOL}` : "null"} }`,
      `@llvm.used = appending global [2 x ptr] [ptr @${TABLE_SYMBOL}, ptr @${MAIN_RECORD}]`,
      ...functions.flatMap(({ code, site, counter }) => [
        alias(sitesSymbol(code), site),
        alias(countersSymbol(code), this.countersOffset + counter),
      ]),
      ...this.definitions.values(),
      ...this.declarations.values(),
    ].join("\n");
  }

  private declare(symbol: string, signature: Signature): void {
    this.declarations.set(symbol, `declare ${signature.result} ${symbol}${formatParameters(signature)}`);
  }

  private bridge(symbol: string, from: Signature, target: string, to: Signature): void {
    this.declare(target, to);
    this.definitions.set(symbol, bridge({ symbol, local: false, from }, target, to, this.declarations));
  }

  private bridgeCalls({ unit, definition }: Defined, live: readonly Defined[]): void {
    for (const reference of definition.references) {
      const { name, signature, called } = reference;
      const target = this.symbols.find(unit, name)?.definition;
      if (!called || !signature || !target?.signature || answers(target, reference)) continue;
      if (live.some((each) => answers(each.definition, reference))) continue;
      this.bridge(callSymbol(name, signature), signature, callSymbol(name, target.signature), target.signature);
    }
  }

  /** Defines what no file does: from the prebuilt libraries, or as a stub. */
  private supply({ unit, reference }: Use): void {
    const { name, signature, called, weak, size, location } = reference;
    const symbol = signature && called ? callSymbol(name, signature) : `@"${name}"`;
    if (weak || this.definitions.has(symbol)) return;
    if (!signature) this.definitions.set(symbol, `${symbol} = global [${size || 64} x i8] zeroinitializer, align 16`);
    else if (isPureLibraryFunction(name)) {
      if (called) this.bridge(symbol, signature, `@"${name}"`, signature);
    } else {
      const out = new Emitter({ key: "", sites: [] }, this.declarations);
      out.hook("fault", [i32(Fault.Undefined), i32(this.tables.addSites(unit, [{ bits: 0, location, name }]))]);
      out.emit("unreachable");
      this.definitions.set(symbol, defineFunction(`${signature.result} ${symbol}`, signature, out.text()));
    }
  }
}
