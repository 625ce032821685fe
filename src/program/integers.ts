import type { IntegerArgument } from "../model/program.js";
import type { ArgumentType, IntegerType } from "./types.js";

export function isInteger(type: ArgumentType): type is IntegerType {
  return type.kind === "int" || type.kind === "oneof" || type.kind === "flags";
}

export function integer(value: bigint): IntegerArgument {
  return { kind: "integer", low: Number(BigInt.asIntN(32, value)), high: Number(BigInt.asIntN(32, value >> 32n)) };
}

export function joinHalves(low: number, high: number): bigint {
  return (BigInt(high) << 32n) | BigInt(low >>> 0);
}

/** The number as its description writes it: unsigned where the type reaches past 2^63. */
export function integerValue({ low, high }: IntegerArgument, type: IntegerType): bigint {
  const signed = joinHalves(low, high);
  return high >= 0 || admits(type, signed) ? signed : BigInt.asUintN(64, signed);
}

export function boundsOf(type: IntegerType): { min: bigint; max: bigint } {
  if (type.kind === "int") return type;
  const sorted = type.values.toSorted((a, b) => Number(a - b));
  return { min: sorted[0], max: sorted[sorted.length - 1] };
}

export function admits(type: IntegerType, value: bigint): boolean {
  if (type.kind === "int") return value >= type.min && value <= type.max;
  return type.kind === "oneof" ? type.values.includes(value) : flagsWithin(type.values, value) === value;
}

/** The value that the type admits for these bits, read as signed or unsigned, 64 or 32 bits wide. */
export function reinterpret(type: IntegerType, value: bigint): bigint | undefined {
  if (admits(type, value)) return value;
  const signed = BigInt.asIntN(64, value);
  const readings = [signed, BigInt.asUintN(64, value)];
  if (signed >= -0x80000000 && signed <= 0xffffffff) readings.push(BigInt.asIntN(32, value), BigInt.asUintN(32, value));
  return readings.find((reading) => admits(type, reading));
}

/** The value itself if the type admits it, and otherwise a near one that it does. */
export function nearest(type: IntegerType, value: bigint): bigint {
  if (type.kind === "flags") return flagsWithin(type.values, value);
  if (type.kind === "int") return value < type.min ? type.min : value > type.max ? type.max : value;
  const distance = (other: bigint): bigint => (other < value ? value - other : other - value);
  return type.values.reduce((best, other) => (distance(other) < distance(best) ? other : best));
}

function flagsWithin(flags: readonly bigint[], value: bigint): bigint {
  let union = 0n;
  for (const flag of flags) if ((value & flag) === flag) union |= flag;
  return union;
}
