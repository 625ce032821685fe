import { DEPENDENT_ARGUMENTS, Fault, Order, Register } from "../../module/abi.js";
import type { Instruction } from "../ir/parse.js";
import { type Call, formatCall, formatParameters, type Operand, split, symbolName } from "../ir/syntax.js";
import { callSymbol, MAIN_SYMBOL } from "../unit.js";
import { copy, fill } from "./accesses.js";
import { bridge, coerce } from "./bridge.js";
import { i32, ptr } from "./emitter.js";
import { copiedFrom } from "./flow.js";
import type { Scope } from "./scope.js";

const CORE_PREFIX = "@snarl_";
const HINTS = /^@llvm\.(assume|lifetime|prefetch|experimental\.noalias|sideeffect|donothing|fake\.use|var\.annotation)/;
const TRAPS = /^@llvm\.(trap|debugtrap|ubsantrap)/;

export function rewriteCall(scope: Scope, instruction: Instruction, call: Call): void {
  const kind = scope.context.kindOf(call);
  const { result } = instruction;
  const { args, signature } = call;
  if (kind === "target") callTarget(scope, result, call);
  else if (kind === "import") callCore(scope, result, call);
  else if (kind === "copy" || kind === "fill") {
    const order = args[3]?.value === "true" ? Order.Once : Order.Plain;
    if (kind === "copy") copy(scope, args[0].value, args[1].value, args[2], order);
    else fill(scope, args[0].value, args[1], args[2], order);
    if (result) scope.out.alias(result, coerce(scope.out, args[0], signature.result));
    scope.shadows.derive(result, [args[0].value]);
  } else {
    if (call.assembly) assembly(scope, result, call, call.assembly);
    else intrinsic(scope, instruction, call);
    scope.shadows.derive(
      result,
      args.map(({ value }) => value),
    );
  }
}

function callCore({ out, context }: Scope, result: string | undefined, { callee, args, signature }: Call): void {
  const declared = context.core.get(callee) ?? signature;
  const given = declared.parameters.map((type, index) => coerce(out, args[index], type));
  const type = declared.result === "ptr" ? "i32" : declared.result;
  const value = out.hook(callee.slice(CORE_PREFIX.length), [...given, out.site(0, { name: symbolName(callee) })], type);
  if (result) out.alias(result, coerce(out, { type, value }, signature.result));
}

function callTarget(scope: Scope, result: string | undefined, call: Call): void {
  const { out, shadows, context } = scope;
  const direct = call.callee[0] === "@";
  const args = call.args.map((arg): Operand => {
    if (!arg.byValue) return arg;
    return { ...arg, value: copy(scope, undefined, arg.value, i32(context.layout.sizeOf(arg.byValue)), Order.Plain) };
  });
  const name = call.callee === `@${MAIN_SYMBOL}` ? "main" : symbolName(call.callee);
  const names = direct ? { name } : scope.names.ofValue(call.callee);
  if (!direct || context.ir.functions.get(call.callee)?.linkage === "weak") {
    if (!context.defines(call.callee)) {
      out.when(out.value(`icmp eq ptr ${call.callee}, null`), () => out.fault(Fault.NullCall, names));
    }
  }
  for (const [index, { value, byValue }] of call.args.slice(0, DEPENDENT_ARGUMENTS).entries()) {
    out.write(Register.Arguments + index * 4, i32(shadows.of(byValue ? copiedFrom(value) : value)));
  }
  out.emit(`store volatile ptr ${out.site(0, names).value}, ptr ${scope.frame}`);
  out.write(Register.Frame, ptr(out.value(`getelementptr i8, ptr ${scope.frame}, i32 4`)));
  const text = formatCall(direct ? linkTo(scope, call) : call.callee, call.signature, args);
  out.emit(result ? `${result} = ${text}` : text);
  out.write(Register.Frame, ptr(scope.frame));
  shadows.receive(result);
}

/** The symbol through which a direct call reaches its function, whatever that function's real type. */
function linkTo({ context, references, out }: Scope, { callee, signature }: Call): string {
  const name = symbolName(callee);
  const symbol = callSymbol(name, signature);
  const known = context.ir.functions.get(callee);
  const defined = context.defines(callee) ? known : undefined;
  const matches = defined && callSymbol(name, defined.signature) === symbol;
  if (defined && defined.linkage !== "weak") {
    references.push({ name, location: out.location });
    if (matches) return callee;
    const local = `@"bridge.${symbol.slice(2)}`;
    const text = bridge(
      { symbol: local, local: true, from: signature },
      callee,
      defined.signature,
      context.declarations,
    );
    context.declarations.set(local, text);
    return local;
  }
  if (context.ir.globals.get(callee)?.linkage === "local") {
    references.push({ name, location: out.location });
    return callee;
  }
  references.push({ name, location: out.location, signature, called: true, weak: known?.linkage === "weak" });
  if (!matches) context.declarations.set(symbol, `declare ${signature.result} ${symbol}${formatParameters(signature)}`);
  return symbol;
}

function intrinsic({ out }: Scope, { result, text }: Instruction, { callee, args }: Call): void {
  if (HINTS.test(callee)) return;
  if (TRAPS.test(callee)) out.when("true", () => out.fault(Fault.Trap, { name: "__builtin_trap" }));
  else if (callee.startsWith("@llvm.threadlocal.address")) {
    out.value(`getelementptr i8, ptr ${args[0].value}, i32 ${out.read(Register.TlsOffset)}`, result);
  } else out.emit(`${result ? `${result} = ` : ""}call ${text.replace(/ #\d+$/, "")}`);
}

/** Empty assembly only hides values from the optimiser, whose work is done: each output is the input tied to it. */
function assembly(
  { out, code }: Scope,
  result: string | undefined,
  { args, signature }: Call,
  { template, constraints }: NonNullable<Call["assembly"]>,
): void {
  if (!isEmptyAssembly(template)) code.assembly.push(out.location);
  if (!result) return;
  const consuming = constraints.split(",").filter((each) => !/^(~|=(?!\*))/.test(each));
  const output = (type: string, index: number): Operand => coerce(out, args[consuming.indexOf(String(index))], type);
  if (signature.result[0] !== "{") {
    out.alias(result, output(signature.result, 0));
    return;
  }
  const value = split(signature.result.slice(1, -1)).reduce((all, type, index) => {
    return out.value(`insertvalue ${signature.result} ${all}, ${type} ${output(type, index).value}, ${index}`);
  }, "poison");
  out.alias(result, { type: signature.result, value });
}

function isEmptyAssembly(template: string): boolean {
  return /^(\s|;|\\0[9AD]|\/\*.*?\*\/)*$/.test(template);
}
