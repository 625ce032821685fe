import { type Access, parseAccess, parseElementPointer } from "../ir/memory.js";
import type { Instruction, IrFunction } from "../ir/parse.js";
import { LOCAL_NAME, split } from "../ir/syntax.js";
import type { UnitContext } from "./context.js";

/** A pointer as an offset from another. */
export interface Derivation {
  base: string;
  offset: number;
  /** False if a variable index adds to the offset. */
  exact: boolean;
}

/** A pointer into memory that no other thread can change. */
export interface Private extends Derivation {
  size: number;
}

/** Clang's names for the cursor of `va_arg`, which points into the caller's frame. */
const VARIADIC_CURSOR = /^%argp\.(cur|next)/;

/** Where a function's pointers come from, and which of its stack slots never escape. */
export class Pointers {
  readonly definitions = new Map<string, Instruction>();
  readonly accesses = new Map<Instruction, Access>();
  private readonly slots = new Map<string, number>();
  private readonly chains = new Map<string, Derivation[]>();

  constructor(
    private readonly context: UnitContext,
    parameters: IrFunction["parameters"],
    instructions: readonly Instruction[],
  ) {
    for (const { value, byValue } of parameters) if (byValue) this.slots.set(value, context.layout.sizeOf(byValue));
    for (const instruction of instructions) {
      const { result, op, text } = instruction;
      const access = parseAccess(instruction);
      if (access) this.accesses.set(instruction, access);
      if (result) this.definitions.set(result, instruction);
      if (result && op === "alloca" && !allocaCount(text))
        this.slots.set(result, context.layout.sizeOf(split(text)[0]));
    }
    for (const instruction of instructions) {
      for (const name of this.leakedBy(instruction).match(LOCAL_NAME) ?? [])
        this.slots.delete(this.chain(name)[0].base);
    }
  }

  /** `pointer` as an offset from each pointer that it derives from: the furthest first, itself last. */
  chain(pointer: string): Derivation[] {
    let chain = this.chains.get(pointer);
    if (!chain) {
      chain = [...this.ancestors(pointer), { base: pointer, offset: 0, exact: true }];
      this.chains.set(pointer, chain);
    }
    return chain;
  }

  private ancestors(pointer: string): Derivation[] {
    const definition = this.definitions.get(pointer);
    const constant = /^getelementptr (.*)/.exec(pointer)?.[1];
    const text = definition?.op === "getelementptr" ? definition.text : constant;
    if (text === undefined) return [];
    const { type, base, indices } = parseElementPointer(text);
    const step = this.context.layout.offsetOf(type, indices);
    return this.chain(base).map((each) => ({
      ...each,
      offset: each.offset + step.offset,
      exact: each.exact && step.exact,
    }));
  }

  /** What `pointer` points into, if reading (or writing) through it needs no machine. */
  privateTarget(pointer: string, writing: boolean): Private | undefined {
    const [origin] = this.chain(pointer);
    const size = this.slots.get(origin.base);
    if (size !== undefined) return { ...origin, size };
    if (writing) return undefined;
    if (VARIADIC_CURSOR.test(origin.base)) return { base: pointer, offset: 0, exact: true, size: Infinity };
    const global = this.context.ir.globals.get(origin.base);
    if (global?.kind !== "constant" || global.linkage === "weak" || global.section) return undefined;
    if (!global.initializer) return origin.exact ? { ...origin, size: Infinity } : undefined;
    return { ...origin, size: this.context.layout.sizeOf(global.type) };
  }

  /** The text of the operands through which an address could get out. */
  private leakedBy(instruction: Instruction): string {
    const { op, text, call } = instruction;
    if (op === "load" || op === "getelementptr" || op === "icmp") return "";
    if (op === "store") return this.accesses.get(instruction)?.values[0].value ?? "";
    if (!call) return text;
    const kind = this.context.kindOf(call);
    if (kind === "copy" || kind === "fill") return instruction.result ? call.args[0].value : "";
    if (call.callee.startsWith("@llvm.va_")) return "";
    return [call.callee, ...call.args.filter((arg) => !arg.byValue).map((arg) => arg.value)].join(" ");
  }
}

/** The operand that says how many elements an `alloca` has, if there is one. */
export function allocaCount(text: string): string | undefined {
  return split(text).find((part, index) => index > 0 && /^i\d/.test(part));
}
