import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Argument, Program } from "../../src/model/program.js";
import { generateProgram } from "../../src/program/generate.js";
import { formatProgram, parseProgram, repair, shrinkCandidates, shrinkProgram } from "../../src/program/index.js";
import { MUTATORS } from "../../src/program/mutators/index.js";
import { splicePrograms } from "../../src/program/splice.js";
import { substitutions } from "../../src/program/substitute.js";
import { describeAll, draftFor, EVERYTHING, entry, violations } from "./support.js";

const text = (program: Program) => formatProgram(program, EVERYTHING);

function expectLawful(program: Program): void {
  expect(violations(program, EVERYTHING), text(program)).toEqual([]);
  expect(text(parseProgram(text(program), EVERYTHING))).toBe(text(program));
  expect(repair(program, EVERYTHING)).toEqual(program);
}

describe("generation", () => {
  it("stays within types and contracts", () => {
    const draft = draftFor(EVERYTHING, 1);
    for (let i = 0; i < 300; i++) expectLawful(generateProgram(draft));
  });

  it("builds a chain of five resources within a few programs", () => {
    const steps = [1, 2, 3, 4, 5].map((n) => entry(`step${n}(x: kind${n - 1}) -> kind${n}`, ["i32"]));
    const syscalls = describeAll([entry("root() -> kind0", []), ...steps]);
    const draft = draftFor(syscalls, 1);
    const texts = Array.from({ length: 10 }, () => formatProgram(generateProgram(draft), syscalls));
    expect(texts.filter((each) => /step5\(r/.test(each) && !each.includes("-1")).length).toBeGreaterThan(2);
  });

  it("changes a buffer under a call only in a target that fetches from one", () => {
    const entries = [entry("put(data: buf[1:8])", ["pointer"])];
    const changes = (imports: string[]) => {
      const syscalls = describeAll(entries, imports);
      const draft = draftFor(syscalls, 1);
      return Array.from({ length: 20 }, () => formatProgram(generateProgram(draft), syscalls))
        .join()
        .includes('" -> "');
    };
    expect([changes([]), changes(["user_fetched"])]).toEqual([false, true]);
  });
});

describe("mutation", () => {
  it.each(MUTATORS)("$name changes programs and keeps them lawful", (mutator) => {
    const draft = draftFor(EVERYTHING, 2);
    let program = generateProgram(draft);
    let changed = 0;
    for (let i = 0; i < 150; i++) {
      if (i % 5 === 0) program = generateProgram(draft);
      const donor = generateProgram(draft);
      const before = text(program);
      mutator.mutate(draft.open(program), () => donor);
      const child = draft.close();
      expect(text(program)).toBe(before);
      expectLawful(child);
      if (text(child) !== before) changed++;
      program = child;
    }
    expect(changed).toBeGreaterThan(60);
  });

  it("splices two calls side by side, mostly onto one resource", () => {
    const draft = draftFor(EVERYTHING, 3);
    const writer = { program: parseProgram('f = open(1)\ntask: write(f, "ab", 2)', EVERYTHING), syscall: 2 };
    const seeker = { program: parseProgram("task: f = open(2); seek(f, 0, 3)", EVERYTHING), syscall: 3 };
    const spliced = Array.from({ length: 40 }, () => splicePrograms(draft, [writer, seeker]));
    spliced.forEach(expectLawful);
    const shared = 'setup:\n  r0 = open(1)\ntask 0:\n  write(r0, "ab", 2)\ntask 1:\n  seek(r0, 0, 3)\n';
    expect(spliced.filter((program) => text(program) === shared).length).toBeGreaterThan(20);
  });

  it("substitutes compared values only where the type admits them", () => {
    const program = parseProgram('task: seek(-1, 0x1234, 3); write(-1, "..\\x12\\x34", 4)', EVERYTHING);
    const results = (...wanted: number[]) => {
      const comparison = {
        site: 0,
        syscall: 0,
        seen: Uint8Array.of(0x34, 0x12, 0, 0, 0, 0, 0, 0),
        wanted: Uint8Array.from(wanted),
        numeric: true,
      };
      const programs = [...substitutions(program, EVERYTHING, comparison)].map((each) => each.apply());
      programs.forEach(expectLawful);
      return programs.map(text).join();
    };
    expect(results(0x42, 0x41, 0, 0, 0, 0, 0, 0)).toMatch(/seek\(-1, 0x4142, 3\).*"\.\.AB"/s);
    expect(results(0, 0, 0, 0, 0, 0, 0, 1)).toBe("");
  });
});

describe("repair", () => {
  it("makes any program lawful", () => {
    const bytes = fc.uint8Array({ maxLength: 60 });
    const argument: fc.Arbitrary<Argument> = fc.oneof(
      fc.record({ kind: fc.constant("integer" as const), low: fc.integer(), high: fc.integer() }),
      fc.record({
        kind: fc.constant("resource" as const),
        variable: fc.integer({ min: -1, max: 4 }),
        required: fc.boolean(),
      }),
      fc.record({ kind: fc.constant("buffer" as const), bytes, changed: fc.option(bytes, { nil: undefined }) }),
    );
    const args = fc.array(argument, { maxLength: 4 });
    const result = fc.oneof(fc.integer({ min: -1, max: 4 }), fc.constant(5000));
    const calls = fc.array(fc.record({ syscall: fc.nat(EVERYTHING.length), args, result, blocks: fc.boolean() }));
    const programs = fc.record({ setup: calls, tasks: fc.array(calls, { maxLength: 4 }) });
    fc.assert(
      fc.property(programs, (program) => expectLawful(repair(program, EVERYTHING))),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe("shrinking", () => {
  function shrink(program: Program, holds: (candidate: string) => boolean): string {
    const shrinking = shrinkProgram(program, EVERYTHING, function* (candidate) {
      yield;
      return holds(text(candidate));
    });
    for (let step = shrinking.next(); ; step = shrinking.next()) if (step.done) return text(step.value);
  }

  it("offers only lawful programs", () => {
    const draft = draftFor(EVERYTHING, 4);
    for (let i = 0; i < 15; i++)
      for (const { program } of shrinkCandidates(generateProgram(draft), EVERYTHING)) expectLawful(program);
  });

  it("ends at the least that the predicate needs", () => {
    const program = parseProgram(
      'create()\ntask: f = open(0x33); drain(); write(f, "hello there", 11)\ntask: mask(-5)\ntask: dup(f); seek(f, 900, -1)',
      EVERYTHING,
    );
    const needed = (candidate: string) => /task \d:\n[^:]*write\(r0.*task \d:\n[^:]*seek\(r0, [1-9]/s.test(candidate);
    expect(shrink(program, needed)).toBe(
      'setup:\n  r0 = open(0)\ntask 0:\n  write(r0, "\\x00\\x00", 2)\ntask 1:\n  seek(r0, 1, -1)\n',
    );
  });

  it("ends even if everything is accepted", () => {
    expect(shrink(generateProgram(draftFor(EVERYTHING, 5)), () => true)).toBe("");
  });
});
