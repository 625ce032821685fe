import { describe, expect, test } from "vitest";
import type { ModelName } from "../../src/model/options.js";
import { compareWithHerd, HAS_ANSWERS } from "./herd.js";

describe.skipIf(!HAS_ANSWERS)("conformance with herd7", () => {
  test.each<ModelName>(["sc", "tso"])("%s shows exactly the allowed states", async (model) => {
    expect(await compareWithHerd({ model, seed: 1 })).toMatchObject({ wrong: [], missed: [] });
  });

  test("weak shows nothing that LKMM forbids, and nearly all that needs no load buffering", async () => {
    const { wrong, missed, wanted, races } = await compareWithHerd({ model: "weak", seed: 1 });
    expect(wrong).toEqual([]);
    expect(missed.length / wanted, missed.join("\n")).toBeLessThanOrEqual(0.02);
    expect(races).toBeGreaterThanOrEqual(30);
  });
});
