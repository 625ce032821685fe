/** The little of LLVM's textual IR that instrumentation needs to take apart. */

export const GLOBAL_NAME = /@(?:[-\w$.]+|"[^"]*")/g;
export const LOCAL_NAME = /%(?:[-\w$.]+|"[^"]*")/g;

const CONSTANT_OPERATORS = new Set(
  "getelementptr inttoptr ptrtoint ptrtoaddr bitcast addrspacecast add sub mul xor trunc splat".split(" "),
);

export interface Operand {
  type: string;
  value: string;
  /** For an argument passed as a copy, the type that is copied. */
  byValue?: string;
}

export interface Signature {
  result: string;
  parameters: string[];
  variadic: boolean;
}

export interface Call {
  callee: string;
  signature: Signature;
  args: Operand[];
  assembly?: { template: string; constraints: string };
}

/** Splits at each `separator` that is outside brackets and quotes. */
export function split(text: string, separator = ","): string[] {
  const parts: string[] = [];
  let depth = 0;
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') at = Math.max(at, text.indexOf('"', at + 1));
    else if ("([{<".includes(char)) depth++;
    else if (")]}>".includes(char)) depth--;
    else if (char === separator && depth === 0) {
      parts.push(text.slice(start, at));
      start = at + 1;
    }
  }
  parts.push(text.slice(start));
  return parts.map((part) => part.trim()).filter(Boolean);
}

export function words(text: string): string[] {
  return split(text, " ");
}

/** Removes the value at the end of `list` and returns it. A constant expression is several words. */
function takeValue(list: string[]): string {
  const isExpression = list[list.length - 1].startsWith("(");
  return list.splice(isExpression ? list.findLastIndex((word) => CONSTANT_OPERATORS.has(word)) : -1).join(" ");
}

/** Parses `type attributes… value`. */
export function parseOperand(text: string): Operand {
  const list = words(text);
  const value = takeValue(list);
  return { type: list[0], value, byValue: list.find((word) => word.startsWith("byval("))?.slice(6, -1) };
}

/** Parses `keywords… type value`, where nothing stands between the last two. */
export function parseLastOperand(text: string): Operand {
  const list = words(text);
  const value = takeValue(list);
  return { type: list[list.length - 1], value };
}

export function formatOperand({ type, value, byValue }: Operand): string {
  return byValue ? `${type} byval(${byValue}) ${value}` : `${type} ${value}`;
}

/** Parses what follows the word `call`. */
export function parseCall(text: string): Call {
  const bare = text.replace(/ \[ ".*\]$/, "").replace(/ #\d+$/, "");
  let open = bare.length - 1;
  for (let depth = 1; depth > 0; ) depth += { ")": 1, "(": -1 }[bare[--open]] ?? 0;
  const args = split(bare.slice(open + 1, -1)).map((arg) =>
    arg.startsWith("metadata ") ? { type: "metadata", value: arg } : parseOperand(arg),
  );
  const head = bare.slice(0, open);
  const assembly = / asm [a-z ]*"([^"]*)", "([^"]*)"$/.exec(head);
  const list = words(assembly ? head.slice(0, assembly.index) : head);
  const callee = assembly ? "" : takeValue(list);
  const declared = list[list.length - 1].startsWith("(") ? split((list.pop() as string).slice(1, -1)) : undefined;
  return {
    callee,
    args,
    signature: makeSignature(list[list.length - 1], declared ?? args.map((arg) => arg.type)),
    assembly: assembly ? { template: assembly[1], constraints: assembly[2] } : undefined,
  };
}

export function makeSignature(result: string, types: string[]): Signature {
  return { result, parameters: types.filter((type) => type !== "..."), variadic: types.includes("...") };
}

export function formatParameters({ parameters, variadic }: Signature, each = parameters): string {
  return `(${[...each, ...(variadic ? ["..."] : [])].join(", ")})`;
}

export function formatCall(callee: string, signature: Signature, args: readonly Operand[]): string {
  const type = signature.variadic ? `${signature.result} ${formatParameters(signature)}` : signature.result;
  return `call ${type} ${callee}(${args.map(formatOperand).join(", ")})`;
}

/** The text of an IR string, without its quotes. */
export function unescapeString(text: string): string {
  if (!text.includes("\\")) return text;
  const latin1 = text.replace(/\\([0-9A-F]{2}|\\)/g, (_, code: string) =>
    code === "\\" ? code : String.fromCharCode(Number.parseInt(code, 16)),
  );
  return Buffer.from(latin1, "latin1").toString();
}

/** `@name` or `@"name"` without its decoration, and still escaped. */
export function symbolName(global: string): string {
  return global[1] === '"' ? global.slice(2, -1) : global.slice(1);
}

export function isIntegerConstant(value: string): boolean {
  return /^-?\d+$/.test(value);
}
