import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { verifyReproducer } from "../../src/campaign/verify.js";
import { Fuzzer } from "../../src/fuzz/index.js";
import { parseHubAddress, redactUrl } from "../../src/hub/address.js";
import { decodeMessage, encodeMessage, type MessageKind, SHAPES } from "../../src/hub/messages.js";
import { UserError } from "../../src/model/errors.js";
import { parseCrashFile } from "../../src/store/read-crash-file.js";
import { damaged } from "../store/damage.js";
import { EXAMPLES } from "../store/fixtures.js";

const { module, reproducer } = parseCrashFile(readFileSync(EXAMPLES[0], "utf8"), "example");
const fuzzer = new Fuzzer(module, { run: reproducer.options, strategy: "guided", seed: 1 });
for (let runs = 0; runs < 200; ) runs += fuzzer.run({ executions: 200 - runs });
const inputs = fuzzer.harvest().entries.map(({ input }) => input);

const counts = { execs: 1, execsPerSec: 0.5, workers: 1, corpus: 1, edges: 1, crashes: 0 };
const VALID: Record<MessageKind, object> = {
  corpus: { input: inputs[0] },
  lock: { run: reproducer.runs[0] },
  crash: { node: "a", reproducer },
  target: { build: module.hash, options: reproducer.options },
  node: { id: "1", name: "a", build: module.hash, ...counts, stopped: false },
  pointer: { object: "0".repeat(24) },
};
const KINDS = Object.keys(SHAPES) as MessageKind[];
const decode = <Kind extends MessageKind>(kind: Kind, body: object) =>
  decodeMessage(kind, Buffer.from(encodeMessage(body)));

test.each(KINDS)("a %s message is read as itself, and not as another kind or version", (kind) => {
  expect(decode(kind, VALID[kind])).toEqual({ version: 1, ...VALID[kind] });
  expect(KINDS.filter((other) => decode(other, VALID[kind]))).toEqual([kind]);
  expect(decode(kind, { ...VALID[kind], version: 2 })).toBeUndefined();
});

test("noise, and a message that is cut off anywhere, are no message", () => {
  const property = fc.property(fc.constantFrom(...KINDS), fc.uint8Array(), fc.nat(), (kind, noise, at) => {
    const whole = Buffer.from(encodeMessage(VALID[kind]));
    expect(decodeMessage(kind, noise)).toBeUndefined();
    expect(decodeMessage(kind, whole.subarray(0, at % whole.length))).toBeUndefined();
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

// A worker that throws is replaced, which costs far more than a message that is counted and skipped.
test("an input or a lock's run with any value in any field is run or rejected", () => {
  const outcomes = new Set<boolean>();
  const anyInput = fc.constantFrom(...inputs).chain((input) => damaged(JSON.parse(input)));
  const property = fc.property(anyInput, damaged(VALID.lock), (input, lock) => {
    outcomes.add(fuzzer.importInput(JSON.stringify(input)));
    const message = decode("lock", lock);
    if (message) fuzzer.importRun(message.run);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
  expect(outcomes.size).toBe(2);
});

test("a crash with any value in any field is rejected, or shows what it really does", () => {
  const claim = { ...reproducer, finding: { ...reproducer.finding, detail: { type: "race" } } };
  const titles = new Set<string | undefined>();
  const property = fc.property(damaged({ node: "a", reproducer: claim }), (body) => {
    const message = decode("crash", body);
    try {
      titles.add(message && verifyReproducer(module, message.reproducer)?.finding.title);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
  expect(titles).toEqual(new Set([undefined, reproducer.finding.title]));
});

test("no secret in a URL is ever shown", () => {
  const property = fc.property(fc.string(), fc.string(), (before, after) => {
    const url = `nats://${before}hunter2${after}@hub:1`;
    expect(redactUrl(url)).toBe("nats://hub:1");
    const encoded = `nats://${encodeURIComponent(`${before}hunter2${after}`)}@hub:1`;
    expect(parseHubAddress(encoded)).toMatchObject({ display: "nats://hub:1", user: `${before}hunter2${after}` });
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
