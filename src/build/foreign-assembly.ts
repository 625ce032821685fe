import type { FileEntry } from "./toolchain/wasi.js";

const SKIPPED = String.raw`\/\*[^]*?\*\/|\/\/.*|"(?:\\[^]|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'`;
const KEYWORD = String.raw`\b(?:asm|__asm|__asm__|asm_inline|asm_volatile_goto)\b`;
const START = new RegExp(String.raw`${SKIPPED}|(\bregister\b[^;(){}]*?)?(${KEYWORD}[\w\s\\]*\()`, "g");
const INNER = new RegExp(`${SKIPPED}|[():]`, "g");

/** Keeps line ends, line continuations and directives, so that every line stays where it was. */
function blank(text: string): string {
  return text.replace(/(\n[ \t]*#.*|\\?\n)|[^\n]/g, (_, kept?: string) => kept ?? " ");
}

/**
 * Clang rejects another processor's registers and constraints even in a function that nothing calls. Without its
 * operands an assembly statement compiles, and is refused later only if it is used.
 */
export function withoutAssemblyOperands(entry: FileEntry): FileEntry {
  if (!(entry instanceof Uint8Array)) return entry;
  const text = Buffer.from(entry).toString();
  let output = "";
  let copied = 0;
  for (const { 0: match, 1: register, 2: head, index } of text.matchAll(START)) {
    const open = index + match.length;
    const extent = head && index >= copied && scanOperands(text, open);
    if (!extent) continue;
    const { colon, close } = extent;
    const before = text.slice(copied, open - head.length);
    // A global register variable becomes an undefined one, which matters only if it is used.
    if (register) {
      const declaration = before.replace(/(?<=^|\n)register\b(?=[^;]*$)/, "extern  ");
      output += declaration + blank(text.slice(open - head.length, close + 1));
    } else if (colon === undefined) continue;
    else {
      const template = text.slice(open, colon);
      // An empty statement that names no register is a barrier, and must keep its meaning.
      if (
        /^\s*""\s*$/.test(template) &&
        !/"[=+&]*[^=+&rmgiXn0-9,"\s]+"\s*\(|"%?\w{2,5}"/.test(text.slice(colon, close))
      )
        continue;
      output += `${before}${head.replace(/\bgoto\b/, "    ")}${template}${blank(text.slice(colon, close))})`;
    }
    copied = close + 1;
  }
  return copied === 0 ? entry : Buffer.from(output + text.slice(copied));
}

function scanOperands(text: string, from: number): { colon?: number; close: number } | undefined {
  let depth = 0;
  let colon: number | undefined;
  INNER.lastIndex = from;
  for (let token = INNER.exec(text); token; token = INNER.exec(text)) {
    if (token[0] === "(") depth++;
    else if (token[0] === ":" && depth === 0) colon ??= token.index;
    else if (token[0] === ")" && depth-- === 0) return { colon, close: token.index };
  }
  return undefined;
}
