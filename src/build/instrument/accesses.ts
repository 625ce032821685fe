import { Fault, Order, Register, Rmw, SiteBits } from "../../module/abi.js";
import type { Access } from "../ir/memory.js";
import type { Instruction } from "../ir/parse.js";
import { isIntegerConstant, type Operand } from "../ir/syntax.js";
import { i32, isScalar, ptr } from "./emitter.js";
import { copiedFrom } from "./flow.js";
import type { Private } from "./pointers.js";
import type { Scope } from "./scope.js";

const RMW: Record<string, Rmw> = {
  xchg: Rmw.Exchange,
  add: Rmw.Add,
  sub: Rmw.Subtract,
  and: Rmw.And,
  or: Rmw.Or,
  xor: Rmw.Xor,
  nand: Rmw.Nand,
};
const SELECTING_RMW: Record<string, string> = {
  max: "icmp sgt",
  min: "icmp slt",
  umax: "icmp ugt",
  umin: "icmp ult",
  fmax: "fcmp ogt",
  fmin: "fcmp olt",
};
const SCALAR_SIZES = [8, 4, 2, 1];

export function rewriteAccess(scope: Scope, instruction: Instruction, access: Access): void {
  const { op, result = "" } = instruction;
  if (op === "load") load(scope, result, access);
  else if (op === "store") store(scope, access);
  else if (op === "cmpxchg") compareExchange(scope, result, access);
  else if (access.operation in RMW) readModifyWrite(scope, result, access);
  else compareExchangeLoop(scope, result, access);
}

/** NaNs that arithmetic makes differ between processors, so their bits must not be seen. */
export function canonical({ out, pointers }: Scope, operand: Operand): Operand {
  const { type, value } = operand;
  const op = pointers.definitions.get(value)?.op;
  if ((type !== "float" && type !== "double") || value[0] !== "%" || op === "load" || op === "bitcast") return operand;
  const isNan = out.value(`fcmp uno ${type} ${value}, ${value}`);
  return { type, value: out.value(`select i1 ${isNan}, ${type} 0x7FF8000000000000, ${type} ${value}`) };
}

function checkBounds({ out, names }: Scope, pointer: string, target: Private, size: string): void {
  const known = isIntegerConstant(size) ? Number(size) >>> 0 : undefined;
  const fits = known !== undefined && known <= target.size;
  if (target.size === Infinity || (fits && target.exact && target.offset >= 0 && target.offset + known <= target.size))
    return;
  const offset = out.value(`sub i32 ${out.convert(ptr(pointer), "i32")}, ${out.convert(ptr(target.base), "i32")}`);
  let outside = out.value(`icmp ugt i32 ${offset}, ${out.value(`sub i32 ${target.size}, ${size}`)}`);
  if (!fits) outside = out.value(`or i1 ${outside}, ${out.value(`icmp ugt i32 ${size}, ${target.size}`)}`);
  out.when(outside, () => out.fault(Fault.StackOutOfBounds, names.of(pointer, known ?? 1)));
}

function site(scope: Scope, { pointer, order }: Access, size: number, bits: number): Operand {
  return scope.out.site(scope.commonBits | size | (order << SiteBits.OrderShift) | bits, scope.names.of(pointer, size));
}

function controlBit({ flow }: Scope, result: string): number {
  return flow.deciding.has(result) ? SiteBits.Control : 0;
}

/** Puts together the value that the machine has just returned. */
function received({ out }: Scope, low: string, type: string, size: number): Operand {
  if (size < 8) return { type, value: out.convert(i32(low), type) };
  const high = out.value(`shl i64 ${out.convert(i32(out.read(Register.High)), "i64")}, 32`);
  const whole = out.value(`or i64 ${high}, ${out.convert(i32(low), "i64")}`);
  return { type, value: out.convert({ type: "i64", value: whole }, type) };
}

function loadScalar(scope: Scope, result: string, access: Access, address: string, type: string): Operand {
  const size = scope.context.layout.accessSize(type);
  const args = [
    ptr(address),
    i32(scope.shadows.of(access.pointer)),
    site(scope, access, size, controlBit(scope, result)),
  ];
  return received(scope, scope.out.hook("load", args, "i32"), type, size);
}

function storeScalar(scope: Scope, access: Access, address: string, operand: Operand): void {
  const { out, shadows } = scope;
  const size = scope.context.layout.accessSize(operand.type);
  const dependencies = [access.pointer, access.values[0].value].map((name) => i32(shadows.of(name)));
  out.hook("store", [ptr(address), ...out.halves(operand, size), ...dependencies, site(scope, access, size, 0)]);
}

/** Takes a value that is no machine word through a stack slot, a word at a time. */
function inPieces({ out }: Scope, size: number, bases: string[], each: (type: string, at: string[]) => void): void {
  for (let offset = 0; offset < size; ) {
    const length = SCALAR_SIZES.find((candidate) => offset + candidate <= size) ?? 1;
    each(
      `i${length * 8}`,
      bases.map((base) => out.value(`getelementptr i8, ptr ${base}, i32 ${offset}`)),
    );
    offset += length;
  }
}

function load(scope: Scope, result: string, access: Access): void {
  const { out, shadows } = scope;
  const { pointer, type } = access;
  const size = scope.context.layout.accessSize(type);
  const target = scope.pointers.privateTarget(pointer, false);
  if (target) {
    checkBounds(scope, pointer, target, String(size));
    out.value(`load ${type}, ptr ${pointer}, align 1`, result);
    shadows.readSlot(result, pointer, target);
  } else if (isScalar(type) && SCALAR_SIZES.includes(size)) {
    out.alias(result, loadScalar(scope, result, access, pointer, type));
    shadows.receive(result);
  } else {
    const slot = out.allocate(type);
    inPieces(scope, size, [pointer, slot], (piece, [from, to]) => {
      out.emit(`store ${piece} ${loadScalar(scope, result, access, from, piece).value}, ptr ${to}, align 1`);
      const earlier = shadows.of(result);
      shadows.receive(result);
      shadows.set(result, shadows.union(earlier, shadows.of(result)));
    });
    out.value(`load ${type}, ptr ${slot}`, result);
  }
}

function store(scope: Scope, access: Access): void {
  const { out } = scope;
  const { pointer, type } = access;
  const operand = canonical(scope, access.values[0]);
  const size = scope.context.layout.accessSize(type);
  const target = scope.pointers.privateTarget(pointer, true);
  if (target) {
    checkBounds(scope, pointer, target, String(size));
    out.emit(`store ${type} ${operand.value}, ptr ${pointer}, align 1`);
    scope.shadows.writeSlot(target, size, [pointer, access.values[0].value]);
  } else if (isScalar(type) && SCALAR_SIZES.includes(size)) storeScalar(scope, access, pointer, operand);
  else {
    const slot = out.allocate(type);
    out.emit(`store ${type} ${operand.value}, ptr ${slot}`);
    inPieces(scope, size, [slot, pointer], (piece, [from, to]) => {
      storeScalar(scope, access, to, { type: piece, value: out.value(`load ${piece}, ptr ${from}, align 1`) });
    });
  }
}

/** The `rmw` or `cmpxchg` hook. Returns the old value. */
function atomic(scope: Scope, hook: string, result: string, access: Access, values: Operand[], bits: number): Operand {
  const { out, shadows } = scope;
  const size = scope.context.layout.accessSize(access.type);
  const dependency = shadows.ofAll([access.pointer, ...access.values.map(({ value }) => value)]);
  const halves = values.flatMap((value) => out.halves(canonical(scope, value), size));
  const where = site(scope, access, size, bits | controlBit(scope, result));
  const low = out.hook(hook, [ptr(access.pointer), ...halves, i32(dependency), where], "i32");
  shadows.receive(result);
  return received(scope, low, access.type, size);
}

function readModifyWrite(scope: Scope, result: string, access: Access): void {
  scope.out.alias(
    result,
    atomic(scope, "rmw", result, access, access.values, RMW[access.operation] << SiteBits.RmwShift),
  );
}

function compareExchange(scope: Scope, result: string, access: Access): void {
  const { out } = scope;
  const old = atomic(
    scope,
    "cmpxchg",
    result,
    access,
    access.values,
    access.failureOrder << SiteBits.FailureOrderShift,
  );
  const swapped = out.value(`icmp eq ${old.type} ${old.value}, ${access.values[0].value}`);
  const pair = `{ ${old.type}, i1 }`;
  const half = out.value(`insertvalue ${pair} poison, ${old.type} ${old.value}, 0`);
  out.value(`insertvalue ${pair} ${half}, i1 ${swapped}, 1`, result);
}

function compareExchangeLoop(scope: Scope, result: string, access: Access): void {
  const { out } = scope;
  const { type, operation } = access;
  const bits = `i${scope.context.layout.accessSize(type) * 8}`;
  const retry = out.fresh();
  const done = out.fresh();
  out.emit(`br label ${retry}`);
  out.start(retry);
  const expected = loadScalar(scope, result, { ...access, order: Order.Once }, access.pointer, type);
  out.alias(result, expected);
  const operands = `${type} ${result}, ${access.values[0].value}`;
  const keepsOld = operation in SELECTING_RMW && out.value(`${SELECTING_RMW[operation]} ${operands}`);
  const select = `select i1 ${keepsOld}, ${type} ${result}, ${type} ${access.values[0].value}`;
  const desired = { type, value: out.value(keepsOld ? select : `${operation} ${operands}`) };
  const failure = Order.Once << SiteBits.FailureOrderShift;
  const old = atomic(
    scope,
    "cmpxchg",
    result,
    access,
    [{ type: bits, value: out.convert(expected, bits) }, desired],
    failure,
  );
  const swapped = out.value(`icmp eq ${bits} ${out.convert(old, bits)}, ${out.convert(expected, bits)}`);
  out.emit(`br i1 ${swapped}, label ${done}, label ${retry}`);
  out.start(done);
}

function blockSite(scope: Scope, pointer: string, size: string, bits: number): Operand {
  return scope.out.site(scope.commonBits | bits, scope.names.of(pointer, Number(size) || 2 ** 31));
}

/** `memcpy` and `memmove`. `to` is missing for the copy of an argument, which is made and returned. */
export function copy(scope: Scope, to: string | undefined, from: string, length: Operand, order: Order): string {
  const { out, shadows, pointers } = scope;
  const size = isIntegerConstant(length.value) ? length.value : out.convert(length, "i32");
  const moved = copiedFrom(from);
  const source = pointers.privateTarget(from, false);
  const target = to === undefined ? undefined : pointers.privateTarget(to, true);
  if (source) {
    checkBounds(scope, from, source, size);
    shadows.readSlot(moved, from, source);
    if (to === undefined) return from;
  }
  const destination = to ?? out.allocate(`[${size} x i8], align 16`);
  if (target) checkBounds(scope, destination, target, size);
  if (source && target) {
    out.intrinsic("memmove.p0.p0.i32", [ptr(destination), ptr(from), i32(size), { type: "i1", value: "false" }]);
  } else {
    const bits = (isPrivate: boolean): number => (order << SiteBits.OrderShift) | (isPrivate ? SiteBits.Private : 0);
    const readSite = blockSite(scope, from, size, bits(!!source) | controlBit(scope, moved));
    out.hook("copy_in", [ptr(from), i32(size), i32(shadows.of(from)), readSite]);
    if (!source) shadows.receive(moved);
    const writeSite = blockSite(scope, destination, size, bits(!!target || to === undefined));
    out.hook("copy_out", [
      ptr(destination),
      i32(size),
      i32(shadows.ofAll([destination, moved, length.value])),
      writeSite,
    ]);
  }
  if (target) shadows.writeSlot(target, Number(size), [destination, moved, length.value]);
  return destination;
}

export function fill(scope: Scope, to: string, byte: Operand, length: Operand, order: Order): void {
  const { out, shadows } = scope;
  const size = isIntegerConstant(length.value) ? length.value : out.convert(length, "i32");
  const value = { type: "i8", value: out.convert(byte, "i8") };
  const sources = [to, byte.value, length.value];
  const target = scope.pointers.privateTarget(to, true);
  if (target) {
    checkBounds(scope, to, target, size);
    out.intrinsic("memset.p0.i32", [ptr(to), value, i32(size), { type: "i1", value: "false" }]);
    shadows.writeSlot(target, Number(size), sources);
  } else {
    const where = blockSite(scope, to, size, order << SiteBits.OrderShift);
    out.hook("fill", [ptr(to), i32(out.convert(value, "i32")), i32(size), i32(shadows.ofAll(sources)), where]);
  }
}
