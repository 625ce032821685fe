import { formatCall, formatParameters, type Operand, type Signature } from "../ir/syntax.js";
import { Emitter, isScalar, ptr } from "./emitter.js";

const isFloat = (type: string): boolean => type === "float" || type === "double";

/** What a register that held `operand` would be taken for, as `type`. One that was never set is zero. */
export function coerce(out: Emitter, operand: Operand | undefined, type: string): Operand {
  if (operand?.type === type) return operand;
  if (!operand || !isScalar(operand.type) || !isScalar(type) || isFloat(operand.type) !== isFloat(type)) {
    return { type, value: "zeroinitializer" };
  }
  if (!isFloat(type)) return { type, value: out.convert(operand, type, operand.type === "i1" ? "zext" : "sext") };
  return {
    type,
    value: out.value(`${type === "float" ? "fptrunc" : "fpext"} ${operand.type} ${operand.value} to ${type}`),
  };
}

export function defineFunction(head: string, signature: Signature, body: string): string {
  const parameters = signature.parameters.map((type, index) => `${type} %p${index}`);
  return `define ${head}${formatParameters(signature, parameters)} {\n${body}\n}`;
}

/** A function of type `from` that calls `target`, of type `to`, as a real machine's calling convention would. */
export function bridge(
  { symbol, local, from }: { symbol: string; local: boolean; from: Signature },
  target: string,
  to: Signature,
  declarations: Map<string, string>,
): string {
  const out = new Emitter({ key: "", sites: [] }, declarations);
  const given: Operand[] = from.parameters.map((type, index) => ({ type, value: `%p${index}` }));
  if (from.variadic && given.length < to.parameters.length) {
    const list = out.allocate("ptr");
    out.intrinsic("va_start.p0", [ptr(list)]);
    for (const wanted of to.parameters.slice(given.length)) {
      const type = { float: "double", i1: "i32", i8: "i32", i16: "i32" }[wanted] ?? wanted;
      given.push({ type, value: out.value(`va_arg ptr ${list}, ${type}`) });
    }
  }
  const args = to.parameters.map((type, index) => coerce(out, given[index], type));
  if (to.variadic) args.push(...given.slice(args.length));
  const value = out.call(formatCall(target, to, args), to.result);
  const result = from.result === "void" ? "" : coerce(out, { type: to.result, value }, from.result).value;
  out.emit(`ret ${from.result} ${result}`);
  return defineFunction(`${local ? "internal " : ""}${from.result} ${symbol}`, from, out.text());
}
