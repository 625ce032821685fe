import { type Access, parseAccess } from "../ir/memory.js";
import type { Instruction, IrModule } from "../ir/parse.js";
import { formatCall, makeSignature, parseCall } from "../ir/syntax.js";

const WIDE = /^(i|fp)128$/;

/** The machine's atomics end at 8 bytes, so wider ones become calls to `include/lib/atomic.c`. */
export function callForWideAtomics(ir: IrModule): void {
  for (const block of [...ir.functions.values()].flatMap(({ blocks }) => blocks)) {
    block.instructions = block.instructions.flatMap((instruction) => {
      const { op, text } = instruction;
      const isAtomic = op === "atomicrmw" || op === "cmpxchg" || text.startsWith("atomic ");
      const access = isAtomic ? parseAccess(instruction) : undefined;
      return access && WIDE.test(access.type) ? asCall(ir, instruction, access) : [instruction];
    });
  }
}

function asCall(ir: IrModule, { op, result, debug }: Instruction, access: Access): Instruction[] {
  const { type, values } = access;
  const operation = op === "atomicrmw" ? access.operation : op === "store" ? "xchg" : op;
  const name = `@__snarl_atomic_${operation}_${type}`;
  const args = [{ type: "ptr", value: access.pointer }, ...values];
  const signature = makeSignature(
    type,
    args.map((each) => each.type),
  );
  const declaration = { name, signature, parameters: args, resultExtension: "", attributes: "" };
  ir.functions.set(name, { ...declaration, linkage: "strong", blocks: [], variables: [] });
  const text = formatCall(name, signature, args).slice("call ".length);
  const call = { op: "call", text, call: parseCall(text), debug };
  if (op !== "cmpxchg") return [{ ...call, result }];
  const pair = `{ ${type}, i1 }`;
  return [
    { ...call, result: `${result}.old` },
    { result: `${result}.equal`, op: "icmp", text: `eq ${type} ${result}.old, ${values[0].value}`, debug },
    { result: `${result}.half`, op: "insertvalue", text: `${pair} poison, ${type} ${result}.old, 0`, debug },
    { result, op: "insertvalue", text: `${pair} ${result}.half, i1 ${result}.equal, 1`, debug },
  ];
}
