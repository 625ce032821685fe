import { existsSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseLitmus } from "../../src/litmus/parse.js";
import { PRIMITIVES } from "../../src/litmus/primitives.js";
import { propositionText } from "../../src/litmus/proposition.js";
import { placeText } from "../../src/litmus/test.js";
import { translate } from "../../src/litmus/translate.js";
import { UserError } from "../../src/model/errors.js";
import { litmusSource } from "./support.js";

const ODD = `(* before the title *)
C odd+one.litmus
"a quoted { line"
Cycle=Rfe {Fre}
(* READ_ONCE(*x) in a comment (* that nests *) *)
{ x=y; int *p = &z; atomic_t v = ATOMIC_INIT(-2); int 0:r1; 1:r2=x; spinlock_t s }

P0(volatile int* x, struct srcu_struct *d) // a line comment
{
	(* a comment among statements *)
	intptr_t r0 = (intptr_t)READ_ONCE(*(intptr_t **)x), *r5;
	(*x) = 0x10; /* a block comment */
	if (r0) r1 = 1; else { r1 += 2; }
}

P1() { }

locations [v; 1:r2;]
filter (~0:r0=y \\/ not [p]=0)
~exists 0:r1 != 1:r9 /\\ (x=-1 \\/ true) (* the end *)
`;

test("herd7's oddities", () => {
  const parsed = parseLitmus(ODD, "odd");
  expect(parsed.name).toBe("odd+one");
  expect(Object.fromEntries(parsed.variables)).toEqual({ x: "y", y: 0, p: "z", z: 0, v: -2, s: 0, d: 0 });
  expect(Object.fromEntries(parsed.threads[1].registers)).toEqual({ r2: "x", r9: 0 });
  expect(parsed.threads[0].body.map(({ kind }) => kind)).toEqual(["assign", "assign", "if"]);
  expect(parsed.shown.map(placeText)).toEqual(["0:r1", "1:r2", "1:r9", "[v]", "[x]"]);
  expect(parsed.filter && propositionText(parsed.filter)).toBe("not (0:r0=y) \\/ not ([p]=0)");
  expect(parsed.quantifier).toBe("~exists");
  expect(propositionText(parsed.condition)).toBe("not (0:r1=1:r9) /\\ ([x]=-1 \\/ true)");
});

test("a test with no condition claims nothing, as in herd7", () => {
  const parsed = parseLitmus(litmusSource(["lock = 1;"], ""), "bare");
  expect([parsed.quantifier, propositionText(parsed.condition), parsed.shown]).toEqual(["forall", "true", []]);
});

const DEFINITIONS = `${process.env.SNARL_LINUX_DIR}/tools/memory-model/linux-kernel.def`;

test.skipIf(!existsSync(DEFINITIONS))("every primitive of Linux's model is known, with its arguments", () => {
  const macros = [...readFileSync(DEFINITIONS, "utf8").matchAll(/^(\w+)\((.*?)\)\s*(\{?)/gm)];
  expect(macros.length).toBeGreaterThan(80);
  for (const [, name, parameters, brace] of macros) {
    const known = PRIMITIVES.get(name);
    const count = parameters.split(",").filter(Boolean).length;
    expect([name, known?.parameters.length, known?.returns]).toEqual([name, count, brace === ""]);
  }
});

describe("an error names its line and its cause", () => {
  const withCode = (code: string): string => litmusSource([code], "exists (x=1)");
  test.each([
    ["", '1: a C litmus test starts with "C"'],
    ["X86 SB\n{}", '1: a C litmus test starts with "C"'],
    ["C a\n\n(* open", "3: this comment never ends"],
    ["C a\n{ int t[2]; }", "2: arrays are not supported"],
    ["C a\n{}\nP1() {}", '3: expected "P0", found "P1"'],
    ["C a\n{ 3:r0=1; }\nP0() {}\nexists (x=1)", "2: there is no thread P3"],
    ["C a\n{}\nP0() {\nr0 = 1;\n\n", '4: expected "}", found the end of the file'],
    [withCode("frobnicate(x);"), "5: unknown primitive frobnicate()"],
    [withCode("r0 = 1\nr1 = 2;"), '6: expected ";", found "r1"'],
    [withCode("xchg(x);"), "5: xchg() takes 2 arguments"],
    [withCode("r0 = READ_ONCE(x);"), "5: READ_ONCE() needs a location such as *x"],
    [withCode("r0 = smp_mb();"), "5: smp_mb() has no value"],
    [withCode("1 = 2;"), "5: only a register or a location"],
    [withCode("r0 = 5000000000;"), "5: 5000000000 does not fit in 32 bits"],
    [withCode("r0 = atomic_load_explicit(x, memory_order_release);"), "5: atomic_load_explicit() cannot be"],
    [withCode("for (;;);"), '5: "for" is not supported'],
    [withCode("\u001b[2J"), "5: unexpected character U+001b"],
    [withCode(`r0 = ${"(".repeat(9000)}`), "5: a statement has more than 64 operators"],
    [withCode("{".repeat(9000)), "5: nested more than"],
    [litmusSource([""], `exists ${"~".repeat(9000)}`), "7: nested more than"],
    [litmusSource([""], "(x=1)"), '7: expected "exists"'],
    [litmusSource([""], "exists (4:r0=1)"), "7: there is no thread P4"],
    [litmusSource([""], "exists (x=1) x"), '7: expected the end of the file, found "x"'],
  ])("%#", (text, message) => {
    expect(() => parseLitmus(text, "bad.litmus")).toThrow(`bad.litmus:${message}`);
  });
});

test("a damaged file is either read or refused with a line that it has", () => {
  const pieces = ODD.match(/\w+|\W/g) ?? [];
  const insertion = fc.oneof(fc.constant(""), fc.constantFrom(...pieces), fc.string({ unit: "binary", maxLength: 3 }));
  const edits = fc.array(fc.tuple(fc.nat(pieces.length - 1), insertion), { minLength: 1, maxLength: 3 });
  let read = 0;
  const property = fc.property(edits, (changes) => {
    const text = changes.reduce((damaged, [at, piece]) => damaged.with(at, piece), pieces).join("");
    try {
      expect(translate([parseLitmus(text, "f")])).not.toMatch(/undefined|NaN/);
      read++;
    } catch (error) {
      expect(error).toBeInstanceOf(UserError);
      expect(Number(/^f:(\d+): /.exec((error as Error).message)?.[1])).toBeLessThanOrEqual(text.split("\n").length);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
  expect(read).toBeGreaterThan(200);
});
