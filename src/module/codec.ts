import { createHash } from "node:crypto";
import { UserError } from "../model/errors.js";
import { ABI_VERSION } from "./abi.js";
import type { ModuleInfo, TargetModule } from "./module.js";

/** Stored as: this mark, the format's version, the length of the wasm, the wasm, and the info as JSON. */
const MAGIC = "SNRL";
const FORMAT_VERSION = 1;
const HEADER_BYTES = 12;

export function encodeModule({ wasm, info }: Pick<TargetModule, "wasm" | "info">): Uint8Array {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write(MAGIC, "latin1");
  header.writeUInt32LE(FORMAT_VERSION, 4);
  header.writeUInt32LE(wasm.length, 8);
  return new Uint8Array(Buffer.concat([header, wasm, Buffer.from(JSON.stringify(info))]));
}

/** Reads a module from bytes that may be damaged, or someone else's. */
export function decodeModule(encoded: Uint8Array): TargetModule {
  const bytes = Buffer.from(encoded.buffer, encoded.byteOffset, encoded.length);
  check(bytes.length >= HEADER_BYTES && bytes.toString("latin1", 0, 4) === MAGIC, "header");
  checkVersion(bytes.readUInt32LE(4), FORMAT_VERSION);
  const end = HEADER_BYTES + bytes.readUInt32LE(8);
  check(end < bytes.length, "length");
  const info = parseJson(bytes.toString("utf8", end)) as ModuleInfo;
  check(isCount(info?.abi), "description");
  checkVersion(info.abi, ABI_VERSION);
  checkInfo(info);
  const wasm = new Uint8Array(bytes.subarray(HEADER_BYTES, end));
  check(WebAssembly.validate(wasm), "code");
  return { hash: createHash("sha256").update(bytes).digest("hex"), wasm, info };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function check(condition: boolean, part: string): void {
  if (!condition) throw new UserError(`the compiled target is damaged (in its ${part})`);
}

function checkVersion(found: number, newest: number): void {
  if (found <= newest) return;
  throw new UserError(`the compiled target has version ${found}, and this Snarl reads up to ${newest}; update Snarl`);
}

type Test = (value: unknown) => boolean;

const isString: Test = (value) => typeof value === "string";
const isCount: Test = (value) => Number.isInteger(value) && (value as number) >= 0 && (value as number) < 2 ** 32;
const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
const oneOf =
  (...values: unknown[]): Test =>
  (value) =>
    values.includes(value);
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);
const indexIn =
  (list: unknown[]): Test =>
  (value) =>
    isCount(value) && (value as number) < list?.length;
const orNone =
  (test: Test): Test =>
  (value) =>
    value === -1 || test(value);

function shape(fields: Record<string, Test>): Test {
  const tests = Object.entries(fields);
  return (value) =>
    typeof value === "object" && value !== null && tests.every(([key, test]) => test(Reflect.get(value, key)));
}

/** By hand, since this runs at every start and a schema library takes longer to load than to do it. */
function checkInfo(info: ModuleInfo): void {
  const location = indexIn(info.locations);
  const type = orNone(indexIn(info.types));
  const member = shape({ name: isString, offset: isCount, size: isCount, type });
  const struct = shape({ kind: oneOf("struct"), name: isString, members: listOf(member) });
  const array = shape({ kind: oneOf("array"), elementSize: isCount, element: type });
  const parts: Record<Exclude<keyof ModuleInfo, "abi">, Test> = {
    name: isString,
    entries: listOf(
      shape({
        kind: oneOf("init", "syscall", "irq", "device", "check", "main"),
        name: isString,
        tableIndex: isCount,
        description: isString,
        parameters: listOf(oneOf("i32", "i64", "pointer")),
        result: oneOf("i32", "i64", "pointer", "void"),
        file: isString,
        line: isCount,
      }),
    ),
    files: listOf(shape({ path: isString, system: oneOf(true, false), text: optional(isString) })),
    locations: listOf(
      shape({
        function: isString,
        file: indexIn(info.files),
        line: isCount,
        column: isCount,
        inlinedAt: orNone(isCount),
      }),
    ),
    sites: listOf(shape({ bits: isCount, location, name: optional(isString), field: optional(isString) })),
    types: listOf((value) => struct(value) || array(value)),
    globals: listOf(shape({ name: isString, address: isCount, size: isCount, type })),
    counters: shape({ address: isCount, locations: listOf(orNone(location)) }),
    tls: shape({ address: isCount, size: isCount }),
    dataEnd: isCount,
    dictionary: shape({
      integers: listOf((value) => typeof value === "string" && /^-?\d{1,20}$/.test(value)),
      strings: listOf(isString),
    }),
    imports: listOf(isString),
  };
  for (const [key, test] of Object.entries(parts)) check(test(Reflect.get(info, key)), key);
  check(
    info.locations.every(({ inlinedAt }, index) => inlinedAt < index),
    "locations",
  );
  check(info.counters.address + info.counters.locations.length <= info.dataEnd, "counters");
  check(info.tls.address + info.tls.size <= info.dataEnd, "tls");
}
