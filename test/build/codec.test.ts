import { beforeAll, expect, it } from "vitest";
import { decodeModule, encodeModule } from "../../src/module/codec.js";
import { buildSource } from "../support/build.js";

let module;
beforeAll(async () => {
  module = await buildSource("volatile int x;\nint main(void) { return x; }");
});

it("reads back what it wrote", () => {
  expect(decodeModule(encodeModule(module))).toEqual(module);
});

it("refuses every truncation", () => {
  const bytes = encodeModule(module);
  for (let length = 0; length < bytes.length; length++) {
    expect(() => decodeModule(bytes.subarray(0, length))).toThrow(/^the compiled target is damaged/);
  }
});

it.each([
  ["a newer version", ({ abi }) => ({ abi: abi + 1 }), /update Snarl/],
  ["a site with no location", () => ({ sites: [{ bits: 0, location: 1e6 }] }), /in its sites/],
  [
    "a frame inlined into itself",
    ({ locations }) => ({ locations: locations.map((each) => ({ ...each, inlinedAt: 0 })) }),
    /in its locations/,
  ],
  ["counters beyond the data", ({ counters }) => ({ counters: { ...counters, address: 2 ** 31 } }), /in its counters/],
])("refuses %s", (_, change, message) => {
  const info = { ...module.info, ...change(module.info) };
  expect(() => decodeModule(encodeModule({ wasm: module.wasm, info }))).toThrow(message);
});
