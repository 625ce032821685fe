import type { Instruction, IrFunction } from "../ir/parse.js";
import { type Call, LOCAL_NAME } from "../ir/syntax.js";
import type { UnitContext } from "./context.js";
import type { Pointers } from "./pointers.js";

/** The node that stands for what a private stack slot holds. */
export const contentsOf = (slot: string): string => `*${slot}`;

type Graph = Map<string, string[]>;

function connect(graph: Graph, from: string, to: string): void {
  const list = graph.get(from);
  if (list) list.push(to);
  else graph.set(from, [to]);
}

function closure(graph: Graph, start: readonly string[]): Set<string> {
  const found = new Set(start);
  for (const node of found) for (const next of graph.get(node) ?? []) found.add(next);
  return found;
}

/** How loaded values flow through one function. */
export class Flow {
  /** The values whose dependency can be other than 0 and is of use. */
  readonly tracked: ReadonlySet<string>;
  /** The values that may decide a branch, here or in another function. */
  readonly deciding: ReadonlySet<string>;
  private readonly forward: Graph = new Map();
  private readonly backward: Graph = new Map();
  private readonly origins: string[] = [];
  private readonly addresses: string[] = [];
  private readonly stored: string[] = [];
  private readonly leaving: string[] = [];
  private readonly conditions: string[] = [];

  constructor(
    private readonly context: UnitContext,
    private readonly pointers: Pointers,
    parameters: IrFunction["parameters"],
    instructions: readonly Instruction[],
  ) {
    for (const { value, byValue } of parameters) this.origins.push(value, ...(byValue ? [contentsOf(value)] : []));
    for (const instruction of instructions) this.visit(instruction);
    const carrying = closure(this.forward, this.origins);
    const useful = closure(this.backward, [...this.addresses, ...this.stored, ...this.leaving]);
    this.tracked = new Set([...useful].filter((node) => carrying.has(node)));
    this.deciding = closure(this.backward, [...this.conditions, ...this.addresses, ...this.leaving]);
  }

  private flows(sources: readonly string[], to: string): void {
    for (const source of sources) {
      connect(this.forward, source, to);
      connect(this.backward, to, source);
    }
  }

  private reads(pointer: string, into: string): void {
    const target = this.pointers.privateTarget(pointer, false);
    if (target) this.flows([pointer, contentsOf(target.base)], into);
    else {
      this.addresses.push(pointer);
      this.origins.push(into);
    }
  }

  private writes(pointer: string, values: readonly string[]): void {
    const target = this.pointers.privateTarget(pointer, true);
    if (target) this.flows([pointer, ...values], contentsOf(target.base));
    else {
      this.addresses.push(pointer);
      this.stored.push(...values);
      const isLocal = this.pointers.definitions.get(this.pointers.chain(pointer)[0].base)?.op === "alloca";
      if (isLocal) this.conditions.push(...values);
    }
  }

  private visit(instruction: Instruction): void {
    const { op, text, call, result = "" } = instruction;
    const access = this.pointers.accesses.get(instruction);
    if (access) {
      if (op !== "store") this.reads(access.pointer, result);
      if (op !== "load")
        this.writes(
          access.pointer,
          access.values.map(({ value }) => value),
        );
    } else if (call) this.visitCall(call, result);
    else {
      const operands = text.match(LOCAL_NAME) ?? [];
      if (op === "ret") this.leaving.push(...operands);
      if (op === "br" || op === "switch" || op === "select") this.conditions.push(...operands.slice(0, 1));
      if (result && op !== "alloca") this.flows(operands, result);
    }
  }

  private visitCall(call: Call, result: string): void {
    const kind = this.context.kindOf(call);
    const values = call.args.map(({ value }) => value);
    if (kind === "copy" || kind === "fill") {
      const moved = kind === "copy" ? copiedFrom(values[1]) : values[1];
      if (kind === "copy") this.reads(values[1], moved);
      this.writes(values[0], [moved, values[2]]);
      if (result) this.flows([values[0]], result);
    } else if (kind === "target") {
      for (const { value, byValue } of call.args) if (byValue) this.reads(value, copiedFrom(value));
      this.leaving.push(call.callee, ...call.args.map(({ value, byValue }) => (byValue ? copiedFrom(value) : value)));
      if (result) this.origins.push(result);
    } else if (kind === "import") this.conditions.push(...values);
    else if (result) this.flows(values, result);
  }
}

/** The node that stands for the bytes that are copied from a pointer. */
export const copiedFrom = (pointer: string): string => `=${pointer}`;
