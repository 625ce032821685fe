import { DATA_BASE, type Fault, IMPORT_MODULE, type Register } from "../../module/abi.js";
import type { Site } from "../../module/module.js";
import { integerBits } from "../ir/layout.js";
import { formatCall, formatParameters, makeSignature, type Operand } from "../ir/syntax.js";
import { type Code, sitesSymbol } from "../unit.js";

export const i32 = (value: string | number): Operand => ({ type: "i32", value: String(value) });
export const ptr = (value: string): Operand => ({ type: "ptr", value });

export type SiteNames = Pick<Site, "name" | "field">;

const FLOAT_BITS: Record<string, number> = { half: 16, bfloat: 16, float: 32, double: 64, fp128: 128 };

/** Writes the IR of one function. */
export class Emitter {
  /** A line that names what comes later is written last. */
  private readonly lines: (string | (() => string))[] = [];
  private readonly allocations: string[] = [];
  private names = 0;
  /** The block being written. */
  label = "";
  /** Where in the source the sites being made are. */
  location = 0;

  constructor(
    readonly code: Pick<Code, "key" | "sites">,
    /** The module's declarations, by symbol. */
    private readonly declarations: Map<string, string>,
  ) {}

  get allocates(): boolean {
    return this.allocations.length > 0;
  }

  text(): string {
    return [...this.allocations, ...this.lines.map((line) => (typeof line === "string" ? line : line()))].join("\n");
  }

  emit(line: string | (() => string)): void {
    this.lines.push(line);
  }

  fresh(): string {
    return `%.t${this.names++}`;
  }

  value(expression: string, name = this.fresh()): string {
    this.emit(`${name} = ${expression}`);
    return name;
  }

  /** Gives `name` to a value that exists already. */
  alias(name: string, { type, value }: Operand): void {
    this.value(`freeze ${type} ${value}`, name);
  }

  allocate(what: string, name = this.fresh()): string {
    this.allocations.push(`${name} = alloca ${what}`);
    return name;
  }

  start(label: string): void {
    this.label = label;
    this.emit(`${label.slice(1)}:`);
  }

  /** Runs `body` if `condition` holds, which is seldom. */
  when(condition: string, body: () => void): void {
    const [taken, after] = [this.fresh(), this.fresh()];
    this.emit(`br i1 ${condition}, label ${taken}, label ${after}`);
    this.start(taken);
    body();
    if (this.lines.at(-1) !== "unreachable") this.emit(`br label ${after}`);
    this.start(after);
  }

  /** A site's number: the address of its byte in a table that the linker puts at DATA_BASE, less DATA_BASE. */
  site(bits = 0, names: SiteNames = {}): Operand {
    const index = this.code.sites.push({ bits, location: this.location, ...names }) - 1;
    return ptr(`getelementptr (i8, ptr ${sitesSymbol(this.code)}, i32 ${index - DATA_BASE})`);
  }

  /** Calls the machine. */
  hook(name: string, args: readonly Operand[], result = "void"): string {
    const signature = makeSignature(
      result,
      args.map(({ type }) => (type === "ptr" ? "i32" : type)),
    );
    const symbol = `@${IMPORT_MODULE}.${name}`;
    const attributes = `"wasm-import-module"="${IMPORT_MODULE}" "wasm-import-name"="${name}"`;
    this.declarations.set(symbol, `declare ${result} ${symbol}${formatParameters(signature)} ${attributes}`);
    const plain = args.map((arg) => (arg.type === "ptr" ? i32(this.convert(arg, "i32")) : arg));
    return this.call(formatCall(symbol, signature, plain), result);
  }

  intrinsic(name: string, args: readonly Operand[], result = "void"): string {
    const signature = makeSignature(
      result,
      args.map(({ type }) => type),
    );
    this.declarations.set(`@llvm.${name}`, `declare ${result} @llvm.${name}${formatParameters(signature)}`);
    return this.call(formatCall(`@llvm.${name}`, signature, args), result);
  }

  call(text: string, result: string): string {
    if (result !== "void") return this.value(text);
    this.emit(text);
    return "";
  }

  fault(fault: Fault, names?: SiteNames): void {
    this.hook("fault", [i32(fault), this.site(0, names)]);
    this.emit("unreachable");
  }

  read(register: Register | number, type = "i32"): string {
    return this.value(`load volatile ${type}, ptr inttoptr (i32 ${register} to ptr)`);
  }

  write(register: Register | number, { type, value }: Operand): void {
    this.emit(`store volatile ${type} ${value}, ptr inttoptr (i32 ${register} to ptr)`);
  }

  /** The same bits as another scalar type, cut or widened. */
  convert({ type, value }: Operand, to: string, widen: "zext" | "sext" = "zext"): string {
    if (type === to) return value;
    if (type === "ptr") return this.convert(i32(this.value(`ptrtoint ptr ${value} to i32`)), to, widen);
    if (to === "ptr") return this.value(`inttoptr i32 ${this.convert({ type, value }, "i32", widen)} to ptr`);
    if (type in FLOAT_BITS) {
      const bits = `i${FLOAT_BITS[type]}`;
      return this.convert({ type: bits, value: this.value(`bitcast ${type} ${value} to ${bits}`) }, to);
    }
    if (to in FLOAT_BITS) {
      const bits = `i${FLOAT_BITS[to]}`;
      return this.value(`bitcast ${bits} ${this.convert({ type, value }, bits)} to ${to}`);
    }
    return this.value(`${integerBits(type) > integerBits(to) ? "trunc" : widen} ${type} ${value} to ${to}`);
  }

  /** The low and high words of a scalar of `size` bytes. */
  halves(operand: Operand, size: number): [Operand, Operand] {
    if (size < 8) return [i32(this.convert(operand, "i32")), i32(0)];
    const whole = this.convert(operand, "i64");
    const word = (value: string): Operand => i32(this.convert({ type: "i64", value }, "i32"));
    return [word(whole), word(this.value(`lshr i64 ${whole}, 32`))];
  }
}

export function isScalar(type: string): boolean {
  return type === "ptr" || type in FLOAT_BITS || integerBits(type) > 0;
}
