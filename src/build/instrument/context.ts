import type { DataType, Location } from "../../module/module.js";
import { type CType, DebugInfo, type DebugNode } from "../ir/debug-info.js";
import { Layout } from "../ir/layout.js";
import type { IrModule } from "../ir/parse.js";
import { type Call, type Signature, symbolName, unescapeString } from "../ir/syntax.js";
import { Table } from "../table.js";

export type CallKind = "assembly" | "coverage" | "copy" | "fill" | "intrinsic" | "import" | "target";

/** What the functions of one file share while they are instrumented. */
export class UnitContext {
  readonly layout: Layout;
  readonly debug: DebugInfo;
  readonly files = new Table<string>();
  readonly locations = new Table<Location>();
  readonly types = new Table<DataType>();
  /** Declarations and helper functions that the output needs, by symbol. */
  readonly declarations = new Map<string, string>();
  private readonly located = new Map<string, number>();

  constructor(
    readonly ir: IrModule,
    readonly path: string,
    /** The functions of `<snarl.h>`, by symbol. */
    readonly core: ReadonlyMap<string, Signature | undefined>,
  ) {
    this.layout = new Layout(ir.types);
    this.debug = new DebugInfo(ir.metadata);
  }

  defines(symbol: string): boolean {
    return !!this.ir.functions.get(symbol)?.blocks.length;
  }

  kindOf({ callee, args, assembly }: Call): CallKind {
    if (assembly) return "assembly";
    if (callee === "@__sanitizer_cov_trace_pc") return "coverage";
    if (this.core.has(callee)) return "import";
    const memory = /^@(?:llvm\.)?mem(cpy|move|set)(\.|$)/.exec(callee);
    if (memory && args.length >= 3 && args[0].type === "ptr" && !this.defines(callee)) {
      if (memory[1] === "set") return "fill";
      if (args[1].type === "ptr") return "copy";
    }
    return callee.startsWith("@llvm.") ? "intrinsic" : "target";
  }

  /** The text of a string literal. */
  stringAt(symbol: string): string | undefined {
    const global = this.ir.globals.get(symbol);
    if (global?.kind !== "constant" || !/^\[\d+ x i8\]$/.test(global.type)) return undefined;
    const text = /^c"(.*)\\00"$/.exec(global.initializer ?? "")?.[1];
    return global.initializer === "zeroinitializer" ? "" : text && unescapeString(text);
  }

  /** The index of a `DILocation`. */
  locate(id: string): number {
    let index = this.located.get(id);
    if (index === undefined) {
      const { debug } = this;
      const { scope, line, column, inlinedAt } = debug.node(id);
      index = this.locations.add({
        function: debug.nameOf(debug.subprogram(scope)),
        file: this.files.add(debug.fileOf(debug.node(scope))),
        line: Number(line) || Number(debug.node(scope).line ?? 0),
        column: Number(column ?? 0),
        inlinedAt: inlinedAt ? this.locate(inlinedAt) : -1,
      });
      this.located.set(id, index);
    }
    return index;
  }

  /** The index of the place where a function or variable is defined. */
  locateDefinition(symbol: string, node: DebugNode): number {
    return this.locations.add({
      function: this.debug.nameOf(node) || symbolName(symbol),
      file: this.files.add(this.debug.fileOf(node) || this.path),
      line: Number(node.line ?? 0),
      column: 0,
      inlinedAt: -1,
    });
  }

  dataType(type: CType): number {
    if (type.kind === "array") {
      return this.types.add({ kind: "array", elementSize: type.element.size, element: this.dataType(type.element) });
    }
    if (type.kind !== "struct") return -1;
    const members = type.members.map(({ name, offset, size, type: id }) => {
      return { name, offset, size, type: this.dataType(this.debug.type(id)) };
    });
    return this.types.add({ kind: "struct", name: type.name, members });
  }
}
