import { SiteBits } from "../../module/abi.js";
import type { Instruction, IrFunction } from "../ir/parse.js";
import type { Code, Reference } from "../unit.js";
import type { UnitContext } from "./context.js";
import { Emitter } from "./emitter.js";
import { Flow } from "./flow.js";
import { Names } from "./names.js";
import { Pointers } from "./pointers.js";
import { Shadows } from "./shadows.js";

/** What is known about the function being instrumented, and what is being written of it. */
export class Scope {
  readonly code: Code;
  readonly references: Reference[] = [];
  readonly out: Emitter;
  readonly pointers: Pointers;
  readonly flow: Flow;
  readonly shadows: Shadows;
  readonly names: Names;
  /** Bits that all its accesses have. */
  readonly commonBits: number;
  /** Its word of the shadow stack. */
  frame = "";

  constructor(
    readonly context: UnitContext,
    source: IrFunction,
    instructions: readonly Instruction[],
    key: string,
  ) {
    this.code = { key, sites: [], counters: [], assembly: [], integers: [], strings: [] };
    this.out = new Emitter(this.code, context.declarations);
    this.pointers = new Pointers(context, source.parameters, instructions);
    this.flow = new Flow(context, this.pointers, source.parameters, instructions);
    this.shadows = new Shadows(this.out, this.flow);
    this.names = new Names(context, this.pointers, source);
    this.commonBits = / sanitize_thread /.test(source.attributes) ? 0 : SiteBits.Unchecked;
  }

  /** Writes an instruction as it was. */
  keep({ result, op, text }: Instruction): void {
    this.out.emit(`${result ? `${result} = ` : ""}${op} ${text}`);
  }
}
