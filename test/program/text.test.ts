import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { UserError } from "../../src/model/errors.js";
import { formatProgram, type ParseOptions, parseProgram } from "../../src/program/index.js";
import { EVERYTHING, violations } from "./support.js";

const tidy = (text: string, options: ParseOptions = {}) =>
  formatProgram(parseProgram(text, EVERYTHING, { file: "a.prog", ...options }), EVERYTHING);

const CANONICAL = `setup:
  r0 = open(0x31)
  r1 = create()
task 0:
  write(r0, "a\\x00\\"#" -> "bcde", 4)
  seek(r2, -5, 0xffffffff)
task 1:
  r2 = dup(-1)
  ioctl({9, r1, "x"/8, 8, {r0}})
  mask(0xfffffffffffffffe)
`;

describe("the text form", () => {
  it("prints what it reads", () => {
    expect(tidy(CANONICAL)).toBe(CANONICAL);
  });

  it("takes comments, own names, loose spacing and AUTO", () => {
    const text = '# A seed\r\nfd=open( 1, ) // first\r\n\r\nTask:\twrite(fd,"é\\n",AUTO); dup(fd)\r\ntask 7 :\r\n';
    expect(tidy(text)).toBe('setup:\n  r0 = open(1)\ntask 0:\n  write(r0, "\\xc3\\xa9\\x0a", 3)\n  dup(r0)\n');
  });

  it("brings values into their types, and says so", () => {
    const warnings: string[] = [];
    const text = tidy('task:\nopen(0x1f)\nwrite(-1, "a", 99)\nmask(-1)', { warn: (message) => warnings.push(message) });
    expect(text).toBe('task 0:\n  open(3)\n  write(-1, "a\\x00", 2)\n  mask(0xffffffffffffffff)\n');
    expect(warnings).toEqual([
      'a.prog:2: "mode" cannot be 31; using 3',
      'a.prog:3: "data" holds 2 to 40 bytes, not 1; resizing',
    ]);
  });

  it("holds a seed to the contracts", () => {
    const text = "q = create()\ntask: push(q)\ntask: push(q); destroy(q)";
    expect(tidy(text)).toBe("setup:\n  r0 = create()\ntask 0:\n  push(r0)\n  push(r0)\n");
  });

  it("drops the calls that an older build had", () => {
    const text = "a = gone(1)\nb = open(2, 5)\ntask: dup(a)\ndup(b)";
    expect(tidy(text, { dropUnknown: true })).toBe("setup:\n  r0 = open(2)\ntask 0:\n  dup(-1)\n  dup(r0)\n");
  });

  it.each([
    ["\nshut()", 'a.prog:2: the target has no call "shut"'],
    ["open()", "a.prog:1: open takes 1 (mode), but is given 0"],
    ["dup(r4)", "a.prog:1: no call assigns a file to r4"],
    ["q = create()\ndup(q)", "a.prog:2: no call assigns a file to q"],
    ["r0 = open(1)\nr0 = open(1)", "a.prog:2: r0 is assigned twice"],
    ["r0 = drain()", "a.prog:1: drain returns no resource"],
    ['open("x")', 'a.prog:1: "mode" of open must be a number'],
    ['write(-1, "x, 1)', "a.prog:1: expected a closing quote"],
    ['write(-1, ""/99999999, 1)', "a.prog:1: a buffer holds at most"],
    ["drain()\n".repeat(1001), "a.prog:1001: a program has at most 1000 calls"],
  ])("refuses a bad seed by its line (%#)", (text, message) => {
    expect(() => tidy(text)).toThrow(message);
  });

  it("turns any text into a lawful program or a UserError", () => {
    const tokens = CANONICAL.split(/\b/);
    const edit = fc.tuple(
      fc.nat(tokens.length),
      fc.nat(3),
      fc.oneof(fc.constantFrom(...tokens), fc.string({ unit: "binary" })),
    );
    const property = fc.property(fc.array(edit, { maxLength: 3 }), fc.boolean(), (edits, dropUnknown) => {
      const text = edits.reduce((all, [at, cut, token]) => all.toSpliced(at, cut, token), tokens).join("");
      let problems: string[] = [];
      try {
        problems = violations(parseProgram(text, EVERYTHING, { dropUnknown }), EVERYTHING);
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
      }
      expect(problems).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});
