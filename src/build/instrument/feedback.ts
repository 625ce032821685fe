import { Register } from "../../module/abi.js";
import type { ControlFlow } from "../ir/control-flow.js";
import { integerBits } from "../ir/layout.js";
import type { Block, Instruction } from "../ir/parse.js";
import { isIntegerConstant, type Operand, parseLastOperand, split } from "../ir/syntax.js";
import { countersSymbol } from "../unit.js";
import type { Scope } from "./scope.js";

const MAX_COMPARED_CASES = 64;
const MAX_STRING_LENGTH = 32;

/** Adds one to the next counter. It stops at 255, since wrapping to 0 would hide the edge. */
export function countEdge({ out, code }: Scope): void {
  const index = code.counters.push([out.location]) - 1;
  const counter = `ptr getelementptr (i8, ptr ${countersSymbol(code)}, i32 ${index})`;
  const sum = out.value(`add i32 ${out.value(`zext i8 ${out.value(`load volatile i8, ${counter}`)} to i32`)}, 1`);
  const saturated = out.value(`sub i32 ${sum}, ${out.value(`lshr i32 ${sum}, 8`)}`);
  out.emit(`store volatile i8 ${out.value(`trunc i32 ${saturated} to i8`)}, ${counter}`);
}

/** A block has no counter when others imply it. This lists a counted block and those that it implies. */
export function impliedBlocks(flow: ControlFlow, block: Block, isCounted: (block: Block) => boolean): Block[] {
  const found = new Set([block]);
  for (let at = flow.immediateDominator(block); at && !isCounted(at); at = flow.immediateDominator(at)) found.add(at);
  for (let next = flow.successors(block); next.length === 1; next = flow.successors(next[0])) {
    if (isCounted(next[0]) || found.has(next[0])) break;
    found.add(next[0]);
  }
  return [...found];
}

/** Shows the fuzzer what an `icmp` or a `switch` compares. */
export function traceComparison(scope: Scope, { op, text }: Instruction): void {
  const [first, second] = split(text);
  const left = parseLastOperand(first);
  if (![8, 16, 32, 64].includes(integerBits(left.type))) return;
  const cases = op === "switch" ? [...text.matchAll(/ i\d+ (-?\d+), label/g)].map(([, value]) => value) : [second];
  const isEquality = op === "switch" || /\b(eq|ne) /.test(first);
  const worthwhile = cases.filter((value) => value !== "0" && (isEquality || isIntegerConstant(value)));
  if (worthwhile.length === 0) return;
  scope.code.integers.push(...worthwhile.filter(isIntegerConstant));
  compare(scope, left, worthwhile.slice(0, MAX_COMPARED_CASES));
}

function compare({ out }: Scope, left: Operand, others: readonly string[]): void {
  const size = integerBits(left.type) / 8;
  out.when(out.value(`icmp ne i32 ${out.read(Register.Comparing)}, 0`), () => {
    const site = out.site(size);
    const halves = out.halves(left, size);
    for (const value of others) out.hook("compare", [...halves, ...out.halves({ type: left.type, value }, size), site]);
  });
}

/** Keeps the literals that look like keywords, and not like messages or file names. */
export function noteString({ code, context }: Scope, symbol: string): void {
  const text = context.stringAt(symbol);
  if (text && text.length <= MAX_STRING_LENGTH && !/%|\n$|\.[ch]$/.test(text)) code.strings.push(text);
}
