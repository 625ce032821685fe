import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { replay, UserError } from "../../src/index.js";
import { encodeModule } from "../../src/module/codec.js";
import { crashFileText } from "../../src/store/index.js";
import { parseCrashFile } from "../../src/store/read-crash-file.js";
import { damaged } from "./damage.js";
import { EXAMPLES } from "./fixtures.js";

const text = readFileSync(EXAMPLES[0], "utf8");
const json = JSON.parse(text);
const changed = (fields: object): string => JSON.stringify({ ...json, ...fields });

test("a file survives being read and written", () => {
  const crash = parseCrashFile(text, "a.json");
  expect(JSON.parse(crashFileText(crash.id, crash.reproducer, encodeModule(crash.module)))).toEqual(json);
});

test.each([
  ["another program's", '{"name": "x"}', /^a\.json: not a Snarl crash file/],
  ["empty", "", /^a\.json: not a Snarl crash file/],
  ["cut off", text.slice(0, -100), /^a\.json: the crash file is cut off/],
  ["newer", changed({ version: 2 }), /^a\.json: written by a newer release/],
  ["greedy", changed({ options: { ...json.options, heapBytes: 2 ** 40 } }), /^a\.json: .*options\.heapBytes/],
  ["named as a path", changed({ id: "../../x" }), /^a\.json: .*damaged: id/],
  ["without a module", changed({ module: "AAAA" }), /^a\.json: the compiled target is damaged/],
])("one that is %s is refused by name", (_, content, message) => {
  expect(() => parseCrashFile(content, "a.json")).toThrow(message);
});

/** Either outcome is fine. Any other exception would reach the user as a stack trace. */
async function replaysOrIsRefused(content: string): Promise<void> {
  try {
    await replay(parseCrashFile(content, "a.json"), { trace: true, timeoutSeconds: 20 });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
}

test("any value in any field is replayed or refused", async () => {
  const files = damaged(json, { ...json, finding: { ...json.finding, detail: {} } });
  const property = fc.asyncProperty(files, (file) => replaysOrIsRefused(JSON.stringify(file)));
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test("any changed byte of the module is noticed, and with a hash to match it is replayed or refused", async () => {
  const module = Buffer.from(json.module, "base64");
  const property = fc.asyncProperty(
    fc.noBias(fc.nat(module.length - 1)),
    fc.integer({ min: 1, max: 15 }),
    (at, flip) => {
      const copy = Buffer.from(module);
      copy[at] ^= flip;
      const flipped = { module: copy.toString("base64") };
      expect(() => parseCrashFile(changed(flipped), "a.json")).toThrow(/^a\.json: the compiled target/);
      return replaysOrIsRefused(changed({ ...flipped, build: createHash("sha256").update(copy).digest("hex") }));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 150 });
});
