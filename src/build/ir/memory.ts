import { Order } from "../../module/abi.js";
import type { Instruction } from "./parse.js";
import { type Operand, parseLastOperand, split, words } from "./syntax.js";

export const ORDERS: Record<string, Order> = {
  unordered: Order.Once,
  monotonic: Order.Once,
  acquire: Order.Acquire,
  release: Order.Release,
  acq_rel: Order.AcquireRelease,
  seq_cst: Order.Full,
};

/** A `load`, `store`, `atomicrmw` or `cmpxchg`. */
export interface Access {
  pointer: string;
  type: string;
  /** The value stored, the operand, or the expected and the new value. */
  values: Operand[];
  order: Order;
  failureOrder: Order;
  /** An `atomicrmw`'s operation. */
  operation: string;
}

export function parseAccess({ op, text }: Instruction): Access | undefined {
  if (op !== "load" && op !== "store" && op !== "atomicrmw" && op !== "cmpxchg") return undefined;
  const bare = text.replace(/, align \d+$/, "");
  const ordering =
    /(?: syncscope\("\w+"\))?(?: (unordered|monotonic|acquire|release|acq_rel|seq_cst))(?: (\w+))?$/.exec(bare);
  const parts = split(bare.slice(0, ordering?.index));
  const keywords = words(parts[0]);
  const operands = (op === "load" ? parts.slice(1) : parts).map(parseLastOperand);
  const [{ value: pointer }] = operands.splice(op === "store" ? 1 : 0, 1);
  const plainOrder = keywords.includes("volatile") ? Order.Once : Order.Plain;
  return {
    pointer,
    type: op === "load" ? keywords[keywords.length - 1] : operands[0].type,
    values: operands,
    order: ordering ? ORDERS[ordering[1]] : plainOrder,
    failureOrder: ORDERS[ordering?.[2] ?? ""] ?? Order.Plain,
    operation: keywords[keywords[0] === "volatile" ? 1 : 0],
  };
}

export interface ElementPointer {
  type: string;
  base: string;
  indices: Operand[];
}

/** Parses what follows the word `getelementptr`, in an instruction or a constant. */
export function parseElementPointer(text: string): ElementPointer {
  const bare = text.replace(/^((inbounds|nuw|nusw) )*/, "");
  const [type, ...operands] = split(bare[0] === "(" ? bare.slice(1, -1) : bare);
  const [base, ...indices] = operands.map(parseLastOperand);
  return { type, base: base.value, indices };
}
