import {
  type Call,
  makeSignature,
  type Operand,
  parseCall,
  parseOperand,
  type Signature,
  split,
  unescapeString,
  words,
} from "./syntax.js";

export type Linkage = "local" | "weak" | "strong";

export interface Instruction {
  result?: string;
  op: string;
  /** What follows `op`, without metadata. */
  text: string;
  /** Its `DILocation`. */
  debug?: string;
  call?: Call;
}

export interface Block {
  label: string;
  instructions: Instruction[];
}

/** Debug information's word that `value` is a variable's value, or its address. */
export interface VariableRecord {
  value: string;
  variable: string;
  isAddress: boolean;
}

export interface IrFunction {
  name: string;
  linkage: Linkage;
  signature: Signature;
  /** How a narrow result is widened, or empty. */
  resultExtension: string;
  parameters: Operand[];
  attributes: string;
  debug?: string;
  /** Empty for a declaration. */
  blocks: Block[];
  variables: VariableRecord[];
}

export interface IrGlobal {
  name: string;
  linkage: Linkage;
  kind: "global" | "constant" | "alias";
  isPrivate: boolean;
  threadLocal: boolean;
  type: string;
  /** Missing for a declaration. */
  initializer?: string;
  section?: string;
  align?: string;
  debug?: string;
}

export interface IrModule {
  /** The target's description and the named types. */
  preamble: string[];
  types: Map<string, string>;
  globals: Map<string, IrGlobal>;
  functions: Map<string, IrFunction>;
  metadata: Map<string, string>;
}

export function parseModule(text: string): IrModule {
  const module: IrModule = {
    preamble: [],
    types: new Map(),
    globals: new Map(),
    functions: new Map(),
    metadata: new Map(),
  };
  const attributes = new Map<string, string>();
  const lines = text.split("\n");
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at];
    const equals = line.indexOf(" = ");
    const [name, body] = [line.slice(0, equals), line.slice(equals + 3)];
    if (line[0] === "!") module.metadata.set(name, body);
    else if (line[0] === "@") module.globals.set(name, parseGlobal(name, body));
    else if (line[0] === "%" || line.startsWith("target ")) {
      module.preamble.push(line);
      if (line[0] === "%") module.types.set(name, body.slice("type ".length));
    } else if (line.startsWith("attributes ")) attributes.set(name.slice("attributes ".length), body);
    else if (/^(define|declare) /.test(line)) {
      const end = line.startsWith("define") ? lines.indexOf("}", at) : at;
      const parsed = parseFunction(lines.slice(at, end + 1).map(nameNumberedValues));
      module.functions.set(parsed.name, parsed);
      at = end;
    }
  }
  for (const each of module.functions.values()) each.attributes = attributes.get(each.attributes) ?? "";
  return module;
}

/** Numbered values must stay in order, and named ones need not. */
function nameNumberedValues(line: string): string {
  return line.replace(/(?<=%)(?=\d)|^(?=\d+:)/g, ".");
}

function linkageOf(keywords: readonly string[]): Linkage {
  if (keywords.includes("internal") || keywords.includes("private")) return "local";
  return keywords.some((word) => /^(weak|linkonce|common|extern_weak)/.test(word)) ? "weak" : "strong";
}

function parseGlobal(name: string, body: string): IrGlobal {
  const [head, ...rest] = split(body);
  const list = words(head);
  const at = list.findIndex((word) => word === "global" || word === "constant" || word === "alias");
  const keywords = list.slice(0, at);
  const kind = list[at] as IrGlobal["kind"];
  const property = (key: string): string | undefined => rest.find((part) => part.startsWith(key))?.slice(key.length);
  const section = property("section ");
  return {
    name,
    linkage: linkageOf(keywords),
    kind,
    isPrivate: keywords.includes("private"),
    threadLocal: keywords.some((word) => word.startsWith("thread_local")),
    type: kind === "alias" ? list.slice(at + 1).join(" ") : list[at + 1],
    initializer: kind === "alias" ? rest[0] : list.slice(at + 2).join(" ") || undefined,
    section: section && unescapeString(section.slice(1, -1)),
    align: property("align "),
    debug: property("!dbg "),
  };
}

function parseFunction([header, ...body]: string[]): IrFunction {
  const list = words(header.replace(/ \{$/, ""));
  const at = list.findIndex((word) => word[0] === "@");
  const open = list[at].indexOf("(", list[at][1] === '"' ? list[at].indexOf('"', 2) : 0);
  const declared = split(list[at].slice(open + 1, -1));
  const keywords = list.slice(0, at);
  const parsed: IrFunction = {
    name: list[at].slice(0, open),
    linkage: linkageOf(keywords),
    signature: makeSignature(
      list[at - 1],
      declared.map((each) => words(each)[0]),
    ),
    resultExtension: keywords.find((word) => word === "signext" || word === "zeroext") ?? "",
    parameters: body.length ? declared.filter((each) => each !== "...").map(parseOperand) : [],
    attributes: list.find((word) => word[0] === "#") ?? "",
    debug: /!dbg (!\d+)/.exec(header)?.[1],
    blocks: [],
    variables: [],
  };
  // A body that is only used for inlining is someone else's to define.
  if (!keywords.includes("available_externally")) parseBody(body.slice(0, -1), parsed);
  return parsed;
}

function parseBody(lines: string[], { blocks, variables, parameters }: IrFunction): void {
  // An entry block with no label takes the number after the unnamed parameters'.
  const unnamed = parameters.filter(({ value }) => /^%\.\d+$/.test(value)).length;
  if (lines[0]?.startsWith(" ")) blocks.push({ label: `%.${unnamed}`, instructions: [] });
  for (let at = 0; at < lines.length; at++) {
    let line = lines[at].trim();
    if (line === "") continue;
    if (lines[at][0] !== " ") blocks.push({ label: `%${/^("[^"]*"|[^:]*)/.exec(line)?.[0]}`, instructions: [] });
    else if (line[0] === "#") variables.push(...parseRecord(line));
    else {
      if (line.startsWith("switch ")) while (!/^ {2}\]/.test(lines[at])) line += ` ${lines[++at].trim()}`;
      else while (lines[at + 1]?.startsWith("          ")) line += ` ${lines[++at].trim()}`;
      // Outside the entry block an `alloca` makes new memory each time that it runs, like one with a count.
      if (blocks.length > 1) line = line.replace(/^(\S+ = alloca (?:[^,{]*|.*[}>\]]))(?=, align )/, "$1, i32 1");
      blocks[blocks.length - 1].instructions.push(parseInstruction(line));
    }
  }
}

function parseRecord(line: string): VariableRecord[] {
  const assigned = /^#dbg_assign\(.*?, (!\d+), .*, ptr (%\S+), !DIExpression\(\), /.exec(line);
  if (assigned) return [{ value: assigned[2], variable: assigned[1], isAddress: true }];
  const match = /^#dbg_(value|declare)\(ptr (%\S+), (!\d+), !DIExpression\((DW_OP_deref)?\)/.exec(line);
  return match ? [{ value: match[2], variable: match[3], isAddress: match[1] === "declare" || !!match[4] }] : [];
}

function parseInstruction(line: string): Instruction {
  const [, result, op, text, metadata] =
    /^(?:(%(?:[-\w$.]+|"[^"]*")) = )?(?:(?:no|must)?tail )?(\w+) ?(.*?)((?:, ![\w.]+ !\d+)*)$/.exec(line) ?? [];
  return {
    result,
    op,
    text,
    debug: /!dbg (!\d+)/.exec(metadata)?.[1],
    call: op === "call" ? parseCall(text) : undefined,
  };
}
