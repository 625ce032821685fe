import { symbolName } from "../ir/syntax.js";
import type { Reference } from "../unit.js";
import type { UnitContext } from "./context.js";

/** A use of a symbol's address. */
export function referenceTo({ ir, layout }: UnitContext, symbol: string, location: number): Reference {
  const name = symbolName(symbol);
  const code = ir.functions.get(symbol);
  if (code?.blocks.length === 0) return { name, location, signature: code.signature, weak: code.linkage === "weak" };
  const data = ir.globals.get(symbol);
  if (data && !data.initializer)
    return { name, location, size: layout.sizeOf(data.type), weak: data.linkage === "weak" };
  return { name, location };
}
