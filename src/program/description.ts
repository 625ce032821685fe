import { boundsOf, isInteger } from "./integers.js";
import type { Scanner } from "./scanner.js";
import { type ArgumentType, type Field, MAX_BUFFER_BYTES, type Parameter, type StructType } from "./types.js";

/** One `SNARL_SYSCALL` text, before it is checked against its function and the other calls. */
export interface Description {
  name: string;
  parameters: Parameter[];
  produces: string | undefined;
  serial: string[];
  blocks: boolean;
}

const POINTER_BYTES = 4;
const MAX_FIELDS = 256;
const MAX_NESTING = 4;
const WIDTH = /[usi](8|16|32|64)(?![\w$.])/y;

interface Member extends Parameter {
  /** What a `len` measures. */
  measures?: string;
  /** A field's size, where the description gives one. */
  width?: number;
}

/** Whether a range fits in so many bytes, as signed numbers or as unsigned ones. */
export function fitsIn(min: bigint, max: bigint, bytes: number): boolean {
  const span = 1n << BigInt(bytes * 8);
  return min >= -span / 2n && max < span;
}

export function parseDescription(scanner: Scanner): Description {
  const name = scanner.word("the call's name");
  scanner.expect("(");
  const parameters = parseMembers(scanner, ")", 0).map(({ name, type }) => ({ name, type }));
  const description: Description = { name, parameters, produces: undefined, serial: [], blocks: false };
  while (!scanner.atEnd) {
    if (description.produces === undefined && scanner.accept("->")) {
      description.produces = scanner.word("the name of a resource");
    } else if (scanner.accept("[")) scanner.list("]", () => parseContract(scanner, description));
    else scanner.expected('"-> resource", "[blocks]", "[serial: group]" or the end');
  }
  return description;
}

function parseContract(scanner: Scanner, description: Description): void {
  const word = scanner.word('"blocks" or "serial: group"');
  if (word === "blocks") description.blocks = true;
  else if (word === "serial") {
    scanner.expect(":");
    description.serial.push(scanner.match(/\w+/y)?.[0] ?? scanner.expected("the name of a group"));
  } else scanner.fail(`unknown contract "${word}"; there are "blocks" and "serial: group"`);
}

function parseMembers(scanner: Scanner, close: string, nesting: number): Member[] {
  const members = scanner.list(close, () => parseMember(scanner, nesting)).flat();
  if (members.length > MAX_FIELDS) scanner.fail(`more than ${MAX_FIELDS} fields`);
  for (const member of members) {
    if (members.find(({ name }) => name === member.name) !== member) scanner.fail(`"${member.name}" is named twice`);
    if (member.type.kind !== "len") continue;
    member.type.of = members.findIndex(({ name }) => name === member.measures);
    const kind = members[member.type.of]?.type.kind;
    if (kind !== "buf" && kind !== "struct")
      scanner.fail(`len[${member.measures}] names no buffer or struct beside it`);
  }
  return members;
}

/** An array field, such as `tag: u8[4] int[0:255]`, becomes one member for each element. */
function parseMember(scanner: Scanner, nesting: number): Member[] {
  const name = scanner.word("an argument's name");
  scanner.expect(":");
  const bits = nesting > 0 ? scanner.match(WIDTH)?.[1] : undefined;
  if (bits === undefined) return [{ name, ...parseType(scanner, nesting) }];
  const width = Number(bits) / 8;
  if (!scanner.accept("[")) return [{ name, width, ...parseType(scanner, nesting) }];
  const length = Number(scanner.number());
  if (length < 1 || length > MAX_FIELDS) scanner.fail(`an array holds 1 to ${MAX_FIELDS} elements`);
  scanner.expect("]");
  const element = parseType(scanner, nesting);
  return Array.from({ length }, (_, index) => ({ name: `${name}[${index}]`, width, ...element }));
}

function parseType(scanner: Scanner, nesting: number): { type: ArgumentType; measures?: string } {
  const word = scanner.word("a type");
  switch (word) {
    case "int":
      return { type: { kind: "int", ...parseRange(scanner, word) } };
    case "oneof":
    case "flags": {
      scanner.expect("[");
      const values = [...new Set(scanner.list("]", () => scanner.number()))];
      if (values.length === 0) scanner.fail(`${word}[] lists no value`);
      return { type: { kind: word, values } };
    }
    case "buf": {
      const { min, max } = parseRange(scanner, word);
      if (min < 0 || max > MAX_BUFFER_BYTES) scanner.fail(`a buffer holds 0 to ${MAX_BUFFER_BYTES} bytes`);
      return { type: { kind: "buf", min: Number(min), max: Number(max), changes: false } };
    }
    case "len": {
      scanner.expect("[");
      const measures = scanner.word("the name of a buffer");
      scanner.accept(",");
      scanner.expect("]");
      return { type: { kind: "len", of: -1 }, measures };
    }
    case "struct":
      scanner.expect("{");
      if (nesting === MAX_NESTING) scanner.fail(`structs nest more than ${MAX_NESTING} deep`);
      return { type: layOut(scanner, parseMembers(scanner, "}", nesting + 1)) };
    default: {
      if (scanner.sees("[") || scanner.sees("{")) {
        scanner.fail(`unknown type "${word}"; there are int, oneof, flags, buf, len, struct and resources`);
      }
      const consumes = word === "consumes";
      const name = consumes ? scanner.word("the resource that it consumes") : word;
      return { type: { kind: "resource", name, consumes, strict: false } };
    }
  }
}

function parseRange(scanner: Scanner, word: string): { min: bigint; max: bigint } {
  if (!scanner.accept("[")) scanner.fail(`${word} needs a range, as in ${word}[0:9]`);
  const min = scanner.number();
  const max = scanner.accept(":") ? scanner.number() : scanner.expected(`":", as in ${word}[0:9]`);
  scanner.accept(",");
  scanner.expect("]");
  if (min > max) scanner.fail(`${word}[${min}:${max}] is empty: its first number is the larger`);
  return { min, max };
}

/** As C lays a struct out: each field aligned to its own size, and the whole to the largest. */
function layOut(scanner: Scanner, members: Member[]): StructType {
  const align = (offset: number, to: number): number => Math.ceil(offset / to) * to;
  let end = 0;
  const fields = members.map((member): Field => {
    const size = sizeOf(scanner, member, members);
    const offset = align(end, size);
    end = offset + size;
    return { name: member.name, type: member.type, offset, size };
  });
  if (fields.length === 0) scanner.fail("struct{} has no field");
  return { kind: "struct", size: align(end, Math.max(...fields.map(({ size }) => size))), fields };
}

function sizeOf(scanner: Scanner, { name, type, width }: Member, members: Member[]): number {
  if (isInteger(type)) {
    const { min, max } = boundsOf(type);
    const size = width ?? (fitsIn(min, max, 4) ? 4 : 8);
    return fitsIn(min, max, size) ? size : scanner.fail(`the values of "${name}" do not fit in ${size * 8} bits`);
  }
  const size = width ?? POINTER_BYTES;
  if (type.kind === "len") {
    const measured = members[type.of].type;
    const longest = measured.kind === "buf" ? measured.max : (measured as StructType).size;
    if (!fitsIn(0n, BigInt(longest), size)) scanner.fail(`the length in "${name}" does not fit in ${size * 8} bits`);
  } else if (type.kind !== "resource" && size < POINTER_BYTES) scanner.fail(`"${name}" is too narrow for a pointer`);
  return size;
}
