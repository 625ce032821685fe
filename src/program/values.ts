import type { BufferArgument } from "../model/program.js";
import type { ModuleInfo } from "../module/module.js";
import type { Random } from "../util/random.js";
import { fitBuffer } from "./arguments.js";
import { joinHalves, nearest, reinterpret } from "./integers.js";
import type { BufferType, IntegerType } from "./types.js";

const BOUNDARIES = [7, 8, 12, 15, 16, 31, 32, 63].flatMap((bits) => [(1n << BigInt(bits)) - 1n, 1n << BigInt(bits)]);
const SMALL_RANGE = 16n;
const SHORT_BUFFER = 32;

/** Makes and changes values, always within their types. */
export class Values {
  private readonly integers: bigint[];
  private readonly strings: Uint8Array[];
  private readonly notableByType = new Map<IntegerType, bigint[]>();

  constructor(
    private readonly random: Random,
    dictionary: ModuleInfo["dictionary"],
  ) {
    this.integers = dictionary.integers.filter((text) => /^-?\d{1,20}$/.test(text)).map(BigInt);
    this.strings = dictionary.strings.map((text) => new TextEncoder().encode(text));
  }

  integer(type: IntegerType): bigint {
    const { random } = this;
    if (type.kind === "oneof") return random.pick(type.values);
    if (type.kind === "flags") {
      const odds = random.oneIn(2) ? 2 : type.values.length;
      return type.values.reduce((union, flag) => (random.oneIn(odds) ? union | flag : union), 0n);
    }
    const span = type.max - type.min + 1n;
    if (span <= SMALL_RANGE) return type.min + BigInt(random.below(Number(span)));
    switch (random.below(4)) {
      // Small values make calls meet on the same index or key.
      case 0:
        return nearest(type, nearest(type, 0n) + BigInt(random.below(4)));
      case 1:
        return random.pick(this.notable(type));
      case 2:
        return nearest(type, nearest(type, 0n) + ((this.bits() >> BigInt(random.below(64))) % span));
      default:
        return type.min + (this.bits() % span);
    }
  }

  changeInteger(type: IntegerType, value: bigint): bigint {
    const { random } = this;
    if (type.kind === "oneof" || random.oneIn(2)) return this.integer(type);
    if (type.kind === "flags") {
      const flag = random.pick(type.values);
      return nearest(type, (value & flag) === flag ? value & ~flag : value | flag);
    }
    const step = BigInt(1 + random.below(random.oneIn(2) ? 1 : 16));
    const bit = 1n << BigInt(random.below((type.max - type.min).toString(2).length));
    const changed = random.oneIn(3) ? value ^ bit : value + (random.oneIn(2) ? step : -step);
    return reinterpret(type, changed) ?? this.integer(type);
  }

  buffer(type: BufferType): BufferArgument {
    const { random } = this;
    const bytes = new Uint8Array(this.length(type));
    // Distinct bytes let comparison feedback see where a compared value came from.
    if (!random.oneIn(4)) for (let i = 0; i < Math.min(bytes.length, 256); i++) bytes[i] = random.int32();
    if (random.oneIn(2)) this.scribble(bytes);
    return fitBuffer(type, bytes, type.changes && random.oneIn(3) ? this.changedCopy(bytes) : undefined);
  }

  changeBuffer(type: BufferType, { bytes, changed }: BufferArgument): BufferArgument {
    const { random } = this;
    if (type.changes && random.oneIn(3)) {
      return fitBuffer(type, bytes, random.oneIn(4) ? undefined : this.changedCopy(changed ?? bytes));
    }
    if (random.oneIn(8)) return this.buffer(type);
    if (type.min < type.max && (bytes.length === 0 || random.oneIn(3))) {
      const length = random.oneIn(2) ? this.length(type) : Math.max(bytes.length + random.below(9) - 4, 0);
      const other = new Uint8Array(length);
      other.set(bytes.subarray(0, length));
      for (let i = bytes.length; i < Math.min(length, bytes.length + 256); i++) other[i] = random.int32();
      return fitBuffer(type, other, changed);
    }
    return fitBuffer(type, this.scribble(bytes.slice()), changed);
  }

  private bits(): bigint {
    return BigInt.asUintN(64, joinHalves(this.random.int32(), this.random.int32()));
  }

  /** The type's ends, powers of two, and what the target compares with. */
  private notable(type: IntegerType & { kind: "int" }): bigint[] {
    let notable = this.notableByType.get(type);
    if (!notable) {
      const inside = [-1n, ...BOUNDARIES, ...this.integers].flatMap((value) => reinterpret(type, value) ?? []);
      const ends = Array.from({ length: 1 + (inside.length >> 2) }, () => [type.min, type.max]).flat();
      notable = [...ends, type.min + 1n, type.max - 1n, ...new Set(inside)];
      this.notableByType.set(type, notable);
    }
    return notable;
  }

  private length({ min, max }: BufferType): number {
    const { random } = this;
    if (random.oneIn(8)) return random.oneIn(3) ? min : max;
    return min + random.below((random.oneIn(4) ? max - min : Math.min(max - min, SHORT_BUFFER)) + 1);
  }

  private changedCopy(bytes: Uint8Array): Uint8Array {
    return this.random.oneIn(3) ? bytes.map((byte) => ~byte) : this.scribble(bytes.slice());
  }

  /** A few edits in place, mostly near the start, where headers are. */
  private scribble(bytes: Uint8Array): Uint8Array {
    const { random } = this;
    if (bytes.length === 0) return bytes;
    do {
      const at = random.oneIn(4) ? 0 : random.below(random.oneIn(2) ? Math.min(bytes.length, 16) : bytes.length);
      const edit = random.below(7);
      if (edit === 0) bytes[at] ^= 1 << random.below(8);
      else if (edit === 1) bytes[at] += random.below(9) - 4;
      else if (edit === 2) bytes.fill(random.pick([0, 0xff, 0x0a, bytes[at]]), at, at + 1 + random.below(16));
      else if (edit === 3 && this.strings.length > 0)
        bytes.set(random.pick(this.strings).subarray(0, bytes.length - at), at);
      else if (edit === 4 || edit === 5) this.writeNumber(bytes, at);
      else bytes[at] = random.int32();
    } while (random.oneIn(2));
    return bytes;
  }

  private writeNumber(bytes: Uint8Array, near: number): void {
    const { random } = this;
    const size = 1 << random.below(4);
    const known = this.integers.length > 0 && random.oneIn(2);
    let value = known ? random.pick(this.integers) : BigInt(random.below(random.oneIn(2) ? 5 : bytes.length + 2));
    const start = near - (near % size);
    for (let at = start; at < Math.min(start + size, bytes.length); at++, value >>= 8n)
      bytes[at] = Number(value & 0xffn);
  }
}
