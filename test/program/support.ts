import type { Argument, Call, Program } from "../../src/model/program.js";
import type { Entry, ValueType } from "../../src/module/module.js";
import { Draft } from "../../src/program/draft.js";
import { describeSyscalls, type Syscalls } from "../../src/program/index.js";
import type { Parameter, ResourceType } from "../../src/program/types.js";
import { Values } from "../../src/program/values.js";
import { Random } from "../../src/util/random.js";

export function entry(description: string, parameters: ValueType[], result: Entry["result"] = "i32"): Entry {
  return { kind: "syscall", name: "sys_call", tableIndex: 1, description, parameters, result, file: "t.c", line: 7 };
}

export function describeAll(entries: Entry[], imports: string[] = []): Syscalls {
  return describeSyscalls({ entries, imports });
}

/** Every type and contract at once. */
export const EVERYTHING = describeAll(
  [
    entry("open(mode: flags[1,2,0x30]) -> file", ["i32"]),
    entry("dup(fd: file) -> file", ["i32"]),
    entry("write(fd: file, data: buf[2:40], n: len[data])", ["i32", "pointer", "i32"]),
    entry("seek(fd: file, to: int[-5:0x7fffffffffff], how: oneof[-1,3,0xffffffff])", ["i32", "i64", "i32"]),
    entry("mask(bits: int[0x8000000000000000:0xffffffffffffffff])", ["i64"]),
    entry("ioctl(arg: struct{a: u8 int[1:9], q: queue, p: buf[0:8], n: u16 len[p], s: struct{fd: file}})", ["pointer"]),
    entry("create() -> queue", []),
    entry("clone(q: queue) -> queue", ["i32"]),
    entry("destroy(q: consumes queue)", ["i32"]),
    entry("merge(from: consumes queue, into: queue)", ["i32", "i32"]),
    entry("push(q: queue) [serial: producer]", ["i32"]),
    entry("reserve() -> file [serial: producer]", []),
    entry("pop(q: queue) [serial: consumer] [blocks]", ["i32"]),
    entry("drain() [serial: consumer, serial: producer]", []),
  ],
  ["user_fetched"],
);

export function draftFor(syscalls: Syscalls, seed: number): Draft {
  const random = new Random(seed);
  return new Draft(syscalls, random, new Values(random, { integers: ["-7", "99999999999"], strings: ["magic"] }));
}

interface Use {
  variable: number;
  type: ResourceType;
  lane: number;
  index: number;
}

/** What a program does against its descriptions. Written apart from the code that it judges. */
export function violations(program: Program, syscalls: Syscalls): string[] {
  const problems: string[] = [];
  const uses: Use[] = [];
  const made = new Map<number, { kind: string | undefined; lane: number; index: number }>();
  const groups = new Map<string, number>();
  [program.setup, ...program.tasks].forEach((calls: readonly Call[], lane) => {
    calls.forEach((call, index) => {
      const syscall = syscalls[call.syscall];
      if (call.blocks !== syscall.blocks) problems.push("blocks is wrong");
      if (made.has(call.result)) problems.push("a variable is assigned twice");
      if (call.result >= 0) made.set(call.result, { kind: syscall.produces, lane, index });
      for (const group of syscall.serial) {
        if ((groups.get(group) ?? lane) !== lane) problems.push(`${group} is in two lanes`);
        groups.set(group, lane);
      }
      problems.push(...outsideTypes(syscall.parameters, call.args, (use) => uses.push({ ...use, lane, index })));
    });
  });
  for (const use of uses) {
    const source = made.get(use.variable);
    if (use.variable === -1 && !use.type.strict) continue;
    const earlier = source && (source.lane === use.lane ? source.index < use.index : source.lane === 0);
    const concurrent = source && source.lane !== use.lane && use.lane > 0 && !use.type.strict;
    if (source?.kind !== use.type.name || !(earlier || concurrent)) problems.push(`a ${use.type.name} is out of reach`);
    if (!use.type.consumes) continue;
    const before = (other: Use): boolean => (other.lane === use.lane ? other.index < use.index : other.lane === 0);
    const others = uses.filter((other) => other !== use && other.variable === use.variable);
    if (!others.every(before)) problems.push(`a ${use.type.name} is used during or after its end`);
  }
  return problems;
}

function outsideTypes(
  parameters: readonly Parameter[],
  values: readonly Argument[],
  onUse: (use: Pick<Use, "variable" | "type">) => void,
): string[] {
  if (values.length !== parameters.length) return ["the wrong number of arguments"];
  return parameters.flatMap(({ name, type }, index): string[] => {
    const value = values[index];
    const check = (fine: boolean): string[] => (fine ? [] : [`${name} is outside its type`]);
    if (type.kind === "struct" && value.kind === "struct") {
      return outsideTypes(
        type.fields,
        value.fields.map((field) => field.value),
        onUse,
      );
    }
    if (type.kind === "resource" && value.kind === "resource") {
      onUse({ variable: value.variable, type });
      return check(value.required === type.strict);
    }
    if (type.kind === "buf" && value.kind === "buffer") {
      const { length } = value.bytes;
      const changes = !value.changed || (type.changes && value.changed.length === length);
      return check(length >= type.min && length <= type.max && changes);
    }
    if (value.kind !== "integer") return check(false);
    const signed = BigInt(value.high) * 2n ** 32n + BigInt(value.low >>> 0);
    const readings = [signed, BigInt.asUintN(64, signed)];
    if (type.kind === "int") return check(readings.some((number) => number >= type.min && number <= type.max));
    if (type.kind === "oneof") return check(readings.some((number) => type.values.includes(number)));
    if (type.kind === "flags") {
      const unions = type.values.reduce((all, flag) => all.concat(all.map((union) => union | flag)), [0n]);
      return check(unions.includes(signed));
    }
    const measured = type.kind === "len" ? values[type.of] : undefined;
    return check(measured?.kind === "buffer" && BigInt(measured.bytes.length) === signed);
  });
}
