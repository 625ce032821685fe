import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { UserError } from "../../src/model/errors.js";
import type { ValueType } from "../../src/module/module.js";
import { descriptionWarnings } from "../../src/program/index.js";
import { describeAll, entry } from "./support.js";

const one = (text: string, parameters: ValueType[]) => describeAll([entry(text, parameters)])[0];

describe("descriptions", () => {
  it("takes any spacing and trailing commas", () => {
    const types: ValueType[] = ["i32", "pointer", "i32"];
    const tidy = one("write(fd: flags[1,2], data: buf[0:64], n: len[data]) -> file [blocks]", types);
    expect(
      one(" write ( fd:flags [ 1 , 2 , ] ,\tdata :buf[ 0 : 64 ],\nn: len[ data ] , )[ blocks, ]->file ", types),
    ).toEqual(tidy);
  });

  it("reads numbers as C writes them", () => {
    const { type } = one("f(x: oneof[-0x10, 0XfF, 0644, 0b11, 'a', 7UL, - 3, 0xffffffffffffffff])", ["i64"])
      .parameters[0];
    expect(type).toEqual({ kind: "oneof", values: [-16n, 255n, 420n, 3n, 97n, 7n, -3n, 2n ** 64n - 1n] });
  });

  it("lays a struct out as C does", () => {
    const text =
      "f(p: struct{a: u8 int[0:9], b: u64 int[0:9], c: i16 int[-1:1], t: u8[3] int[0:9], d: buf[0:4], n: len[d]})";
    const { type } = one(text, ["pointer"]).parameters[0];
    expect(type.kind === "struct" && [type.size, type.fields.map(({ offset }) => offset)]).toEqual([
      32,
      [0, 8, 16, 18, 19, 20, 24, 28],
    ]);
  });

  it("makes a kind strict in every call once one call consumes it", () => {
    const syscalls = describeAll([
      entry("use(q: queue, f: file)", ["i32", "i32"]),
      entry("end(q: consumes queue)", ["i32"]),
    ]);
    expect(syscalls[0].resources.map(({ type }) => type.strict)).toEqual([true, false]);
  });

  it("tells variants of one name apart", () => {
    expect(describeAll([entry("f()", []), entry("f()", [])]).map(({ name }) => name)).toEqual(["f", "f$2"]);
  });

  it("warns of a resource that nothing makes", () => {
    const syscalls = describeAll([entry("open() -> file", []), entry("close(fd: fiel)", ["i32"])]);
    expect(descriptionWarnings(syscalls)).toEqual(['t.c:7: no call is declared "-> fiel", so close always gets -1']);
  });

  it.each<[string, ValueType[], string]>([
    ["f(x: int[5:1])", ["i32"], "is empty"],
    ["f(x: int)", ["i32"], "needs a range"],
    ["f(x: integer[0:1])", ["i32"], 'unknown type "integer"'],
    ["f(x: int[0:1]", ["i32"], 'expected "," or ")", but found the end'],
    ["f(x: oneof[])", ["i32"], "lists no value"],
    ["f(x: oneof[O_RDONLY])", ["i32"], "expected a number"],
    ["f(x: oneof[09])", ["i32"], "octal"],
    ["f(x: int[0:0x10000000000000000])", ["i64"], "does not fit in 64 bits"],
    ["f(x: int[0:0x100000000])", ["i32"], "use long long"],
    ["f(n: len[data])", ["i32"], "names no buffer"],
    ["f(b: buf[0:9999999])", ["pointer"], "a buffer holds"],
    ["f(x: int[0:1], x: int[0:1])", ["i32", "i32"], "named twice"],
    ["f(x: int[0:1])", [], "it has 1 argument, but sys_call takes 0"],
    ["f(n: len[b], b: buf[0:1])", ["pointer", "i32"], "takes a pointer there"],
    ["f(p: struct{a: u8 int[0:256]})", ["pointer"], "do not fit in 8 bits"],
    ["f() [atomic]", [], 'unknown contract "atomic"'],
    ["", [], "expected the call's name"],
  ])("refuses %s, saying why and where", (text, parameters, problem) => {
    expect(() => one(text, parameters)).toThrow(/^t\.c:7: bad description /);
    expect(() => one(text, parameters)).toThrow(problem);
  });

  it("refuses a resource from a function that returns nothing", () => {
    expect(() => describeAll([entry("f() -> file", [], "void")])).toThrow("returns nothing");
  });

  it("throws nothing but a UserError, with no control character in it", () => {
    const valid =
      "f ( a : struct { b : u8 [ 2 ] int [ -1 : 0x9 ] , c : buf [ 0 : 4 ] , d : len [ c ] } , e : consumes q ) -> q [ serial : g ]".split(
        " ",
      );
    const edit = fc.tuple(
      fc.nat(valid.length),
      fc.nat(2),
      fc.oneof(fc.constantFrom(...valid), fc.string({ unit: "binary" })),
    );
    const property = fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
      const text = edits.reduce((tokens, [at, cut, token]) => tokens.toSpliced(at, cut, token), valid).join(" ");
      try {
        one(text, ["pointer", "i32"]);
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
        expect((error as Error).message).not.toMatch(/\p{Cc}/u);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});
