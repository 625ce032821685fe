import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../src/campaign/budget.js";

test("however claims and returns interleave, workers run exactly the budget", () => {
  const turn = fc.record({ worker: fc.nat(2), wanted: fc.integer({ min: 1, max: 50 }), used: fc.nat(50) });
  fc.assert(
    fc.property(fc.nat(300), fc.array(turn, { maxLength: 60 }), (runs, turns) => {
      const budget = Budget.create(3, runs);
      const held = [0, 0, 0];
      for (const { worker, wanted, used } of turns) {
        budget.settle(worker, Math.min(used, held[worker]));
        held[worker] = budget.claim(worker, wanted);
        expect(budget.done() + held[0] + held[1] + held[2]).toBeLessThanOrEqual(runs);
      }
      for (const worker of held.keys()) budget.settle(worker, 0);
      for (let claimed = budget.claim(0, 7); claimed > 0; claimed = budget.claim(0, 7)) budget.settle(0, claimed);
      expect(budget.done()).toBe(runs);
    }),
    { seed: 1 },
  );
});
