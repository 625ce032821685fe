import type { Argument, BufferArgument, Program } from "../model/program.js";
import { argumentAt, fitBuffer, resized, withArgument } from "./arguments.js";
import { integer, integerValue, reinterpret } from "./integers.js";
import { lanesOf } from "./lanes.js";
import type { BufferType, IntegerType, Syscalls } from "./types.js";

/** The target compared `seen` with `wanted` during a syscall. Numbers are in little-endian bytes. */
export interface Comparison {
  site: number;
  syscall: number;
  seen: Uint8Array;
  wanted: Uint8Array;
  numeric: boolean;
}

export interface Substitution {
  comparison: Comparison;
  /** Tells apart the ways of meeting one comparison, in whichever program. */
  variant: number;
  /** The value was found in the argument as it is; otherwise the link between them is a guess. */
  direct: boolean;
  apply(): Program;
}

/** Types with fewer values than this match by accident too often to be traced beyond their own call. */
const WIDE = 16;
const MAX_MATCHES = 3;

function isWide(type: BufferType | IntegerType): boolean {
  if (type.kind === "buf") return type.max > 0;
  if (type.kind === "int") return type.max - type.min >= WIDE;
  return (type.kind === "flags" ? 2 ** type.values.length : type.values.length) > WIDE;
}

/** Input-to-state correspondence, as in Redqueen: puts the wanted value where the seen one came from. */
export function* substitutions(program: Program, syscalls: Syscalls, comparison: Comparison): Generator<Substitution> {
  for (const [lane, calls] of [program.setup, ...program.tasks].entries()) {
    for (const [index, call] of calls.entries()) {
      const syscall = syscalls[call.syscall];
      for (const [slot, { path, type }] of syscall.slots.entries()) {
        const own = call.syscall === comparison.syscall;
        if (type.kind === "resource" || !(own || isWide(type))) continue;
        const value = argumentAt(call, path);
        let edits: Edit[] = [];
        if (type.kind === "buf" && value.kind === "buffer") edits = bufferEdits(type, value, comparison, own);
        else if (type.kind !== "buf" && value.kind === "integer" && comparison.numeric) {
          edits = integerEdits(type, integerValue(value, type), comparison, own && isWide(type));
        }
        for (const { way, direct, make } of edits) {
          const apply = (): Program => {
            const lanes = lanesOf(program);
            lanes[lane][index] = withArgument(call, syscall, path, make());
            return { setup: lanes[0], tasks: lanes.slice(1) };
          };
          yield { comparison, variant: (call.syscall * 256 + slot) * 4096 + way, direct, apply };
        }
      }
    }
  }
}

interface Edit {
  way: number;
  direct: boolean;
  make(): Argument;
}

function toNumber(bytes: Uint8Array): bigint {
  return bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
}

function toBytes(value: bigint, length: number): Uint8Array {
  return Uint8Array.from({ length }, (_, at) => Number((value >> BigInt(at * 8)) & 0xffn));
}

/** `own` says that the comparison was made in a call of this syscall, so that guesses are worth a try. */
function integerEdits(type: IntegerType, value: bigint, comparison: Comparison, own: boolean): Edit[] {
  const bits = comparison.seen.length * 8;
  const [seen, wanted] = [toNumber(comparison.seen), toNumber(comparison.wanted)];
  const candidates: bigint[] = [];
  const direct = BigInt.asUintN(bits, value) === seen;
  const difference = BigInt.asIntN(bits, wanted - seen);
  if (direct) candidates.push(value ^ seen ^ wanted, value + difference + 1n, value + difference - 1n);
  else if (own) {
    // The target may have subtracted a base, masked the value, or shifted a field of it down.
    candidates.push(value + difference, value ^ seen ^ wanted);
    const field = (1n << BigInt((seen | wanted).toString(2).length)) - 1n;
    for (let shift = 4n; shift < 64n && seen !== 0n; shift += 4n) {
      if (((value >> shift) & field) === seen) candidates.push(value ^ ((seen ^ wanted) << shift));
    }
  }
  return candidates.flatMap((candidate, way) => {
    const admitted = reinterpret(type, candidate);
    if (admitted === undefined || admitted === value) return [];
    return [{ way: direct ? way : way + 3, direct: direct && way === 0, make: () => integer(admitted) }];
  });
}

function bufferEdits(type: BufferType, value: BufferArgument, comparison: Comparison, own: boolean): Edit[] {
  const { bytes, changed } = value;
  const edits: Edit[] = [];
  const replace = (seen: Uint8Array, wanted: Uint8Array, way: number, direct: boolean): void => {
    const haystack = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let at = -1, found = 0; found < MAX_MATCHES; found++) {
      at = haystack.indexOf(seen, at + 1);
      if (at < 0) return;
      const start = at;
      const make = (): Argument => {
        const patched = resized(bytes, Math.max(bytes.length, start + wanted.length)).slice();
        patched.set(wanted, start);
        return fitBuffer(type, patched, changed);
      };
      edits.push({ way: (start % 512) * 8 + way, direct, make });
    }
  };
  const { seen, wanted } = comparison;
  if (!comparison.numeric) {
    // The copy that was compared may end where the buffer did, or at a terminator.
    const end = seen.indexOf(0);
    replace(end > 0 ? seen.subarray(0, end) : seen, wanted, 0, true);
    if (edits.length === 0 && own) edits.push({ way: 1, direct: false, make: () => fitBuffer(type, wanted, changed) });
    return edits;
  }
  const number = toNumber(wanted);
  if (own && toNumber(seen) === BigInt(bytes.length)) {
    for (const [way, length] of [Number(number), Number(number) + 1].entries()) {
      if (length < type.min || length > type.max) continue;
      edits.push({ way: 6 + way, direct: way === 0, make: () => fitBuffer(type, resized(bytes, length), changed) });
    }
  }
  // A narrow field is widened before it is compared, so look for the bytes that matter.
  let size = seen.length;
  while (size > 1 && (toNumber(seen) | number) >> BigInt(size * 4) === 0n) size /= 2;
  if (size === 1 && !own) return edits;
  replace(seen.subarray(0, size), wanted.subarray(0, size), 2, true);
  replace(seen.subarray(0, size), toBytes(number + 1n, size), 3, false);
  if (size > 1) replace(seen.slice(0, size).reverse(), wanted.slice(0, size).reverse(), 4, true);
  return edits;
}
