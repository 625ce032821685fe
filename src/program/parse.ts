import type { Argument, Call, Program } from "../model/program.js";
import { buffer, callOf, fitValue, resized, resource, struct } from "./arguments.js";
import { integer, isInteger, nearest, reinterpret } from "./integers.js";
import { type Lanes, SETUP } from "./lanes.js";
import { repair } from "./repair.js";
import { Scanner } from "./scanner.js";
import { MAX_BUFFER_BYTES, MAX_CALLS, MAX_TASKS, type Parameter, type Syscalls } from "./types.js";

export interface ParseOptions {
  /** For error messages. */
  file?: string;
  /** For a program of an older build: drops the calls that are gone, and refits those that changed. */
  dropUnknown?: boolean;
  /** Hears of each value or call that had to change to obey the descriptions. */
  warn?: (message: string) => void;
}

/** A value as written, before its type is known. `AUTO` leaves it to the description. */
type Written = bigint | Written[] | { variable: string } | { bytes: Uint8Array; changed?: Uint8Array } | "AUTO";

interface Line {
  scanner: Scanner;
  place: string;
  lane: number;
  result: string | undefined;
  name: string;
  values: Written[];
}

const HEADER = /(?:(setup)|task\s*\d*)\s*:/iy;
const NAME = /[A-Za-z_]\w*/y;
const PIECE = /([^"\\]+)|\\x([\da-fA-F]{2})|\\(["'\\0nrt])/y;
const ESCAPES: Record<string, string> = { 0: "\0", n: "\n", r: "\r", t: "\t" };
const MAX_NESTING = 8;
const MAX_PROGRAM_BYTES = 64 << 20;

/** Reads the text form. The result obeys the descriptions' types and contracts. */
export function parseProgram(text: string, syscalls: Syscalls, options: ParseOptions = {}): Program {
  return new ProgramParser(syscalls, options).parse(text);
}

class ProgramParser {
  private readonly variables = new Map<string, { variable: number; kind: string | undefined }>();
  private bytesLeft = MAX_PROGRAM_BYTES;

  constructor(
    private readonly syscalls: Syscalls,
    private readonly options: ParseOptions,
  ) {}

  parse(text: string): Program {
    const lines = this.readLines(text);
    // A task may use a result that a later task defines, so all are named first.
    for (const line of lines) this.declare(line);
    const lanes: Lanes = Array.from({ length: Math.max(0, ...lines.map(({ lane }) => lane)) + 1 }, () => []);
    for (const line of lines) lanes[line.lane].push(...this.toCall(line));
    const written = { setup: lanes[SETUP], tasks: lanes.slice(1).filter((calls) => calls.length > 0) };
    const program = repair(written, this.syscalls);
    if (String(shapeOf(program)) !== String(shapeOf(written))) {
      this.options.warn?.(`${this.options.file ?? "program"}: calls that broke a contract were moved or dropped`);
    }
    return program;
  }

  private readLines(text: string): Line[] {
    const lines: Line[] = [];
    let tasks = 0;
    let lane = SETUP;
    for (const [index, content] of text.split(/\r\n?|\n/).entries()) {
      const place = `${this.options.file ?? "program"}:${index + 1}`;
      const scanner = new Scanner(content, place);
      const header = scanner.match(HEADER);
      if (header) lane = header[1] ? SETUP : ++tasks;
      if (tasks > MAX_TASKS) scanner.fail(`a program has at most ${MAX_TASKS} tasks`);
      while (!scanner.atEnd && !scanner.sees("#") && !scanner.sees("//")) {
        if (lines.length === MAX_CALLS) scanner.fail(`a program has at most ${MAX_CALLS} calls`);
        const first = scanner.word('a call, "setup:" or "task:"');
        const result = scanner.accept("=") ? first : undefined;
        const name = result === undefined ? first : scanner.word("a call");
        scanner.expect("(");
        lines.push({ scanner, place, lane, result, name, values: scanner.list(")", () => this.readValue(scanner, 0)) });
        scanner.accept(";");
      }
    }
    return lines;
  }

  private readValue(scanner: Scanner, nesting: number): Written {
    if (scanner.accept("{")) {
      if (nesting === MAX_NESTING) scanner.fail("structs nest too deep");
      return scanner.list("}", () => this.readValue(scanner, nesting + 1));
    }
    if (scanner.sees('"')) {
      const bytes = this.readBytes(scanner);
      return { bytes, changed: scanner.accept("->") ? this.readBytes(scanner) : undefined };
    }
    const name = scanner.match(NAME)?.[0];
    if (name === undefined) return scanner.number("a value");
    return name === "AUTO" ? name : { variable: name };
  }

  private readBytes(scanner: Scanner): Uint8Array {
    scanner.expect('"');
    const pieces: Uint8Array[] = [];
    for (let piece = scanner.matchHere(PIECE); piece; piece = scanner.matchHere(PIECE)) {
      const [, plain, hex, escaped] = piece;
      pieces.push(hex ? Buffer.from(hex, "hex") : Buffer.from(plain ?? ESCAPES[escaped] ?? escaped));
    }
    if (!scanner.accept('"')) scanner.expected("a closing quote, or an escape such as \\x00");
    const bytes = new Uint8Array(Buffer.concat(pieces));
    const size = scanner.match(/\/(?!\/)/y) ? Number(scanner.number("the buffer's size")) : bytes.length;
    if (size < bytes.length) scanner.fail(`${bytes.length} bytes do not fit in a buffer of ${size}`);
    if (size > MAX_BUFFER_BYTES) scanner.fail(`a buffer holds at most ${MAX_BUFFER_BYTES} bytes`);
    this.bytesLeft -= size;
    if (this.bytesLeft < 0) scanner.fail(`a program's buffers hold at most ${MAX_PROGRAM_BYTES} bytes in all`);
    return resized(bytes, size);
  }

  private declare(line: Line): void {
    if (line.result === undefined) return;
    if (this.variables.has(line.result)) line.scanner.fail(`${line.result} is assigned twice`);
    const syscall = this.syscalls.find(({ name }) => name === line.name);
    if (syscall && !syscall.produces) this.mismatch(line, `${line.name} returns no resource`);
    this.variables.set(line.result, { variable: this.variables.size, kind: syscall?.produces });
  }

  private toCall(line: Line): Call[] {
    const syscall = this.syscalls.find(({ name }) => name === line.name);
    if (!syscall) {
      const known = this.syscalls.map(({ name }) => name).join(", ") || "none";
      this.mismatch(line, `the target has no call "${line.name}"; it has ${known}`);
      return [];
    }
    const result = line.result === undefined ? -1 : (this.variables.get(line.result)?.variable ?? -1);
    return [callOf(syscall, this.toArguments(line, line.name, syscall.parameters, line.values), result)];
  }

  private toArguments(line: Line, owner: string, parameters: readonly Parameter[], values: Written[]): Argument[] {
    if (values.length !== parameters.length) {
      const names = parameters.map(({ name }) => name).join(", ");
      this.mismatch(line, `${owner} takes ${parameters.length} (${names}), but is given ${values.length}`);
    }
    return parameters.map((parameter, index) => this.toArgument(line, parameter, values[index] ?? "AUTO"));
  }

  private toArgument(line: Line, { name, type }: Parameter, value: Written): Argument {
    if (value === "AUTO") return fitValue(type);
    if (typeof value === "bigint") {
      if (type.kind === "len" || (type.kind === "resource" && value === -1n)) return fitValue(type);
      if (isInteger(type)) {
        const admitted = reinterpret(type, value);
        const used = admitted ?? nearest(type, value);
        if (admitted === undefined) this.options.warn?.(`${line.place}: "${name}" cannot be ${value}; using ${used}`);
        return integer(used);
      }
    } else if (Array.isArray(value)) {
      if (type.kind === "struct") return struct(type, this.toArguments(line, `"${name}"`, type.fields, value));
    } else if ("bytes" in value) {
      if (type.kind === "buf") {
        const { length } = value.bytes;
        if (length < type.min || length > type.max) {
          this.options.warn?.(
            `${line.place}: "${name}" holds ${type.min} to ${type.max} bytes, not ${length}; resizing`,
          );
        }
        return buffer(value.bytes, value.changed);
      }
    } else if (type.kind === "resource") {
      const source = this.variables.get(value.variable);
      if (source?.kind === type.name) return resource(type, source.variable);
      this.mismatch(line, `no call assigns a ${type.name} to ${value.variable}`);
      return fitValue(type);
    }
    const forms: Record<string, string> = { buf: "a quoted string", struct: "{fields}", resource: "a result or -1" };
    this.mismatch(line, `"${name}" of ${line.name} must be ${forms[type.kind] ?? "a number"}`);
    return fitValue(type);
  }

  /** The line is well formed, but not for this target. */
  private mismatch(line: Line, problem: string): void {
    if (!this.options.dropUnknown) line.scanner.fail(problem);
    this.options.warn?.(`${line.place}: ${problem}`);
  }
}

function shapeOf(program: Program): number[] {
  return [program.setup, ...program.tasks].map((calls) => calls.length);
}
