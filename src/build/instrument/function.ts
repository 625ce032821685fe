import { DEPENDENT_ARGUMENTS, Fault, Fence, Register, SiteBits } from "../../module/abi.js";
import { ControlFlow } from "../ir/control-flow.js";
import { integerBits } from "../ir/layout.js";
import type { Block, Instruction, IrFunction } from "../ir/parse.js";
import {
  formatOperand,
  formatParameters,
  GLOBAL_NAME,
  isIntegerConstant,
  LOCAL_NAME,
  parseLastOperand,
  split,
  symbolName,
  words,
} from "../ir/syntax.js";
import { isSnarlFile } from "../source-tree.js";
import type { Definition } from "../unit.js";
import { canonical, rewriteAccess } from "./accesses.js";
import { rewriteCall } from "./calls.js";
import type { CallKind, UnitContext } from "./context.js";
import { i32 } from "./emitter.js";
import { countEdge, impliedBlocks, noteString, traceComparison } from "./feedback.js";
import { contentsOf } from "./flow.js";
import { allocaCount } from "./pointers.js";
import { referenceTo } from "./references.js";
import { Scope } from "./scope.js";

const FENCES: Record<string, Fence> = {
  acquire: Fence.Acquire,
  release: Fence.Release,
  acq_rel: Fence.AcquireRelease,
  seq_cst: Fence.Full,
};
/** More than any stack, yet little enough that the stack pointer turns negative and does not wrap. */
const MAX_ALLOCA_BYTES = 0x7000_0000;

export const LINKAGE_KEYWORDS = { local: "internal ", weak: "weak ", strong: "" } as const;

/** Rewrites one function so that all it does to shared memory goes through the machine. */
export class FunctionRewriter {
  private readonly control: ControlFlow;
  private readonly instructions: Instruction[];
  private readonly scope: Scope;
  private readonly location: number;
  /** Snarl's own functions give the fuzzer nothing to steer by. */
  private readonly guides: boolean;
  /** The label of the last piece of each block, which checks split. */
  private readonly exits = new Map<string, string>();
  private readonly counterOf = new Map<Block, number>();

  constructor(
    private readonly context: UnitContext,
    private readonly source: IrFunction,
    key: string,
  ) {
    this.control = new ControlFlow(source.blocks);
    this.instructions = this.control.blocks.flatMap((block) => block.instructions);
    this.scope = new Scope(context, source, this.instructions, key);
    const subprogram = context.debug.node(source.debug);
    this.location = context.locateDefinition(source.name, subprogram);
    this.guides = !isSnarlFile(context.debug.fileOf(subprogram));
  }

  rewrite(): { text: string; definition: Definition } {
    const { name, linkage, signature, parameters, resultExtension } = this.source;
    const { out, code, references } = this.scope;
    this.prologue();
    for (const block of this.control.blocks) this.rewriteBlock(block);
    this.attributeLines();
    // Parameters lose `signext` and `zeroext`, so that a narrow one is right whatever the fuzzer passes.
    const head = `${LINKAGE_KEYWORDS[linkage]}${resultExtension} ${signature.result} ${name}`;
    return {
      text: `define ${head}${formatParameters(signature, parameters.map(formatOperand))} {\n.start:\n${out.text()}\n}`,
      definition: { name: symbolName(name), linkage, location: this.location, references, signature, code },
    };
  }

  private isCall(instruction: Instruction, ...kinds: CallKind[]): boolean {
    return !!instruction.call && kinds.includes(this.context.kindOf(instruction.call));
  }

  private isFixedAlloca(instruction: Instruction): boolean {
    return instruction.op === "alloca" && !allocaCount(instruction.text);
  }

  private prologue(): void {
    const { out, shadows } = this.scope;
    out.location = this.location;
    const incoming = this.source.parameters.map(({ value, byValue }, index) => {
      const wanted = shadows.tracks(value) || (byValue && shadows.tracks(contentsOf(value)));
      if (wanted && index < DEPENDENT_ARGUMENTS) shadows.set(value, out.read(Register.Arguments + index * 4));
      return value;
    });
    const slots = this.instructions
      .filter((each) => this.isFixedAlloca(each))
      .map((each) => out.allocate(each.text, each.result));
    if (slots.length > 0 || this.instructions.some((each) => this.needsFrame(each)) || this.takesCopies())
      this.checkStack();
    for (const slot of [...incoming, ...slots]) shadows.openSlot(slot, shadows.of(slot));
    if (this.instructions.some((each) => this.isCall(each, "target"))) {
      this.scope.frame = out.read(Register.Frame, "ptr");
      const tooDeep = out.value(`icmp uge ptr ${this.scope.frame}, ${out.read(Register.FrameLimit, "ptr")}`);
      out.when(tooDeep, () => out.fault(Fault.CallDepth));
    }
    out.emit(`br label ${this.control.blocks[0].label}`);
  }

  private takesCopies(): boolean {
    return this.source.parameters.some(({ byValue }) => byValue);
  }

  /** Whether the back end, or the instrumentation, needs stack memory for it. */
  private needsFrame(instruction: Instruction): boolean {
    const { call, text } = instruction;
    if (call && (call.signature.variadic || call.args.some(({ byValue }) => byValue))) return true;
    const type = this.scope.pointers.accesses.get(instruction)?.type;
    return (!!type && !/^(ptr|float|double|i(1|8|16|32|64))$/.test(type)) || /\b(fp128|i128)\b|<\d+ x /.test(text);
  }

  private checkStack(): void {
    const { out } = this.scope;
    const top = out.convert({ type: "ptr", value: out.intrinsic("stacksave.p0", [], "ptr") }, "i32");
    const below = out.value(`icmp slt i32 ${top}, ${out.read(Register.StackMark)}`);
    out.when(below, () => out.hook("grow_stack", [i32(top), out.site()]));
  }

  private hasLine({ debug }: Instruction): boolean {
    return Number(this.context.debug.node(debug).line ?? 0) > 0;
  }

  private rewriteBlock(block: Block): void {
    const { out } = this.scope;
    out.start(block.label);
    // The optimiser drops the line of an instruction that it moves; its neighbour's is the best guess.
    const first = block.instructions.find((each) => this.hasLine(each))?.debug;
    if (first) out.location = this.context.locate(first);
    for (const instruction of block.instructions) {
      if (instruction.debug && this.hasLine(instruction)) out.location = this.context.locate(instruction.debug);
      if (instruction === block.instructions.at(-1) && this.control.latches.has(block)) this.burnFuel(block);
      if (!this.isCall(instruction, "coverage")) {
        this.noteReferences(instruction);
        this.rewriteInstruction(instruction);
      } else if (this.guides) {
        this.counterOf.set(block, this.scope.code.counters.length);
        countEdge(this.scope);
      }
    }
    this.exits.set(block.label, out.label);
  }

  private noteReferences(instruction: Instruction): void {
    const { call, text } = instruction;
    const operands = call?.callee[0] === "@" || call?.assembly ? call.args.map(({ value }) => value).join(" ") : text;
    for (const symbol of operands.match(GLOBAL_NAME) ?? []) {
      this.scope.references.push(referenceTo(this.context, symbol, this.scope.out.location));
      if (this.guides && !this.isCall(instruction, "import")) noteString(this.scope, symbol);
    }
  }

  private rewriteInstruction(instruction: Instruction): void {
    const { scope } = this;
    const { out, shadows } = scope;
    const { op, text, result, call } = instruction;
    const access = scope.pointers.accesses.get(instruction);
    if (access) rewriteAccess(scope, instruction, access);
    else if (call) rewriteCall(scope, instruction, call);
    else if (op === "phi") this.phi(instruction);
    else if (op === "alloca") this.alloca(instruction);
    else if (op === "unreachable") out.fault(Fault.Trap, { name: "__builtin_unreachable" });
    else if (op === "callbr") this.assemblyGoto(text);
    else if (op === "fence") {
      // A signal fence orders only for the compiler.
      if (text in FENCES) out.hook("fence", [i32(FENCES[text]), out.site()]);
    } else {
      if (op === "ret" && text !== "void")
        out.write(Register.Dependency, i32(shadows.of(parseLastOperand(text).value)));
      else if ((op === "icmp" || op === "switch") && this.guides) traceComparison(scope, instruction);
      else if (/^[su](div|rem)$/.test(op)) this.checkDivision(instruction);
      scope.keep(op === "bitcast" ? this.canonicalCast(instruction) : instruction);
      shadows.derive(result, text.match(LOCAL_NAME) ?? []);
    }
  }

  private canonicalCast(instruction: Instruction): Instruction {
    const [from, to] = instruction.text.split(/ to (?!.* to )/);
    return { ...instruction, text: `${formatOperand(canonical(this.scope, parseLastOperand(from)))} to ${to}` };
  }

  private assemblyGoto(text: string): void {
    const { out, code } = this.scope;
    code.assembly.push(out.location);
    const labels = [...text.matchAll(/label (%[^\s,\]]+)/g)].map(([label]) => label);
    out.emit(
      `switch i32 0, ${labels[0]} [ ${labels
        .slice(1)
        .map((label, index) => `i32 ${index + 1}, ${label}`)
        .join(" ")} ]`,
    );
  }

  private phi({ result = "", text }: Instruction): void {
    const { out, shadows } = this.scope;
    const [first, ...rest] = split(text);
    const head = words(first);
    const incoming = [head.pop() ?? "", ...rest].map((pair) => split(pair.slice(1, -1)));
    const list = (of: (value: string) => string): string =>
      incoming
        .filter(([, label]) => this.exits.has(label))
        .map(([value, label]) => `[ ${of(value)}, ${this.exits.get(label)} ]`)
        .join(", ");
    out.emit(() => `${result} = phi ${head.join(" ")} ${list((value) => value)}`);
    if (!shadows.tracks(result)) return;
    const shadow = out.fresh();
    shadows.set(result, shadow);
    out.emit(() => `${shadow} = phi i32 ${list((value) => shadows.of(value))}`);
  }

  private alloca({ result, text }: Instruction): void {
    const { out } = this.scope;
    const count = allocaCount(text);
    if (!count) return;
    const [type] = split(text);
    const most = i32(Math.floor(MAX_ALLOCA_BYTES / Math.max(this.context.layout.sizeOf(type), 1)));
    const wanted = i32(out.convert(parseLastOperand(count), "i32"));
    out.value(`alloca ${type}, i32 ${out.intrinsic("umin.i32", [wanted, most], "i32")}, align 16`, result);
    this.checkStack();
  }

  private checkDivision({ op, text }: Instruction): void {
    const { out } = this.scope;
    const [first, divisor] = split(text);
    const { type, value } = parseLastOperand(first);
    const bits = integerBits(type);
    if (bits === 0 || (isIntegerConstant(divisor) && divisor !== "0" && divisor !== "-1")) return;
    out.when(out.value(`icmp eq ${type} ${divisor}, 0`), () => out.fault(Fault.DivideByZero));
    if (op !== "sdiv") return;
    const isLeast = out.value(`icmp eq ${type} ${value}, ${-(1n << BigInt(bits - 1))}`);
    const overflows = out.value(`and i1 ${isLeast}, ${out.value(`icmp eq ${type} ${divisor}, -1`)}`);
    out.when(overflows, () => out.fault(Fault.Trap, { name: "division overflow" }));
  }

  private burnFuel(latch: Block): void {
    const { out } = this.scope;
    const leadsOut = (each: Instruction): boolean =>
      each.op === "ret" || each.op === "unreachable" || this.isCall(each, "target", "import");
    const endless = !this.control.reachableFrom(latch).some((block) => block.instructions.some(leadsOut));
    const fuel = out.value(`sub i32 ${out.read(Register.Fuel)}, 1`);
    out.write(Register.Fuel, i32(fuel));
    out.when(out.value(`icmp sle i32 ${fuel}, 0`), () =>
      out.hook("refuel", [out.site(endless ? SiteBits.Endless : 0)]),
    );
  }

  private attributeLines(): void {
    for (const [block, counter] of this.counterOf) {
      const instructions = impliedBlocks(this.control, block, (each) => this.counterOf.has(each))
        .flatMap((each) => each.instructions)
        .filter((each) => this.hasLine(each));
      const { counters } = this.scope.code;
      counters[counter] = [
        ...new Set([...counters[counter], ...instructions.map(({ debug = "" }) => this.context.locate(debug))]),
      ];
    }
  }
}
