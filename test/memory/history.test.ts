import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { WINDOW } from "../../src/memory/history.js";
import type { ModelName } from "../../src/model/options.js";
import { Fence, Order } from "../../src/module/abi.js";
import { Random } from "../../src/util/random.js";
import { ModelDriver } from "./support/model-driver.js";
import { RandomExecution } from "./support/random-execution.js";
import { LINUX_VOCABULARIES } from "./support/vocabularies.js";

const [X, Y, Z, BUFFER] = [0x100, 0x200, 0x300, 0x10000];
const filled = (size: number, byte: number): Uint8Array => new Uint8Array(size).fill(byte);

describe.each<ModelName>(["tso", "weak"])("%s", (name) => {
  test("a stale load names the stores it passed, newest first", () => {
    const driver = new ModelDriver(name);
    driver.store(0, X, 1, { order: Order.Plain });
    driver.store(2, X + 2, 7, { size: 1 });
    expect(driver.load(1, X).value).toBe(0);
    expect(driver.passed).toMatchObject([
      { thread: 2, step: 2, address: X + 2, size: 1, order: Order.Once },
      { thread: 0, step: 1, address: X, size: 4, order: Order.Plain },
    ]);
  });

  test("a load sees its own byte within another CPU's word, and a neighbour stays stale", () => {
    const driver = new ModelDriver(name);
    driver.store(0, X + 4, 5);
    driver.store(1, X + 1, 0xab, { size: 1 });
    expect(driver.load(1, X + 4).value).toBe(0);
    expect(driver.load(1, X).value).toBe(0xab00);
  });

  test("a marked 64-bit load does not tear, aligned or not", () => {
    for (const address of [X, X + 4, X + 7]) {
      const driver = new ModelDriver(name);
      driver.store(0, address, 1, { size: 8, high: 1 });
      const { value, high } = driver.load(1, address, { size: 8 });
      expect(value).toBe(high);
    }
  });

  test("history is bounded: an old store reaches everyone", () => {
    const driver = new ModelDriver(name);
    driver.store(0, X, 1);
    for (let i = 0; i < WINDOW / 2; i++) driver.store(0, Y, i);
    expect(driver.load(1, X).value).toBe(0);
    for (let i = 0; i < WINDOW / 2; i++) driver.store(0, Y, i);
    expect(driver.load(1, X).value).toBe(1);
  });

  test.each([4, 1 << 16])("a new owner of %i bytes does not see their past", (size) => {
    const driver = new ModelDriver(name);
    driver.store(0, BUFFER, 1);
    driver.store(0, BUFFER - 4, 1);
    driver.model.forget(BUFFER, size);
    expect([driver.load(1, BUFFER - 4).value, driver.load(1, BUFFER).value]).toEqual([0, 1]);
  });

  test("a stack slot rewritten behind the model's back is read as it is", () => {
    const driver = new ModelDriver(name);
    driver.store(0, X, 1);
    driver.ram.write(X, 4, 9, 0);
    expect(driver.load(1, X).value).toBe(9);
  });

  test("settling reaches CPUs that have yet to appear", () => {
    const driver = new ModelDriver(name);
    driver.store(0, X, 1);
    driver.model.settle();
    expect(driver.load(1000, X).value).toBe(1);
  });

  test.each([24, 1 << 16])("a copy of %i bytes can be stale at both ends until it is released", (size) => {
    const driver = new ModelDriver(name);
    driver.copyOut(0, BUFFER + 3, filled(size, 1));
    driver.model.release(0, 0);
    const stale = driver.copyIn(1, BUFFER + 3, size).bytes;
    expect([stale[0], stale[size - 1]]).toEqual([0, 0]);
    driver.model.acquire(2, 0);
    expect(driver.copyIn(2, BUFFER + 3, size).bytes).toEqual(filled(size, 1));
  });

  test.each([Fence.Write, Fence.Full])("the middle of a long copy comes after fence %i", (fence) => {
    const driver = new ModelDriver(name);
    driver.load(1, X);
    driver.store(0, X, 1);
    driver.model.fence(0, fence);
    driver.copyOut(0, BUFFER, filled(4096, 1));
    expect(driver.load(1, BUFFER + 2048, { size: 1 }).value).toBe(1);
    driver.model.fence(1, Fence.Read);
    expect(driver.load(1, X).value).toBe(1);
  });

  test("with overlapping accesses of any size, each byte is coherent", () => {
    const size = fc.constantFrom(1, 2, 4, 8, 3, 20, 200, 3000);
    const step = fc.record({ cpu: fc.nat(2), offset: fc.nat(20), size, back: fc.nat(3), writes: fc.boolean() });
    const property = fc.property(fc.array(step, { minLength: 20, maxLength: 60 }), (steps) => {
      const driver = new ModelDriver(name);
      // One writer with growing values, so no CPU may see a byte go down.
      const seen = [0, 1, 2].map(() => new Uint8Array(3100));
      for (const [index, { cpu, offset, size, back, writes }] of steps.entries()) {
        driver.choose = (count) => back % count;
        const isScalar = [1, 2, 4, 8].includes(size);
        const word = (index + 1) * 0x01010101;
        let bytes = filled(size, index + 1);
        if (writes && isScalar) driver.store(0, BUFFER + offset, word, { size, high: word });
        else if (writes) driver.copyOut(0, BUFFER + offset, bytes);
        else if (isScalar) {
          const { value, high } = driver.load(cpu, BUFFER + offset, { size, order: Order.Plain });
          bytes = new Uint8Array(Int32Array.of(value, high).buffer, 0, size);
        } else bytes = driver.copyIn(cpu, BUFFER + offset, size).bytes;
        const view = seen[writes ? 0 : cpu];
        if (bytes.some((byte, at) => byte < view[offset + at] || (!writes && byte > seen[0][offset + at])))
          return false;
        view.set(bytes, offset);
      }
      return true;
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test("an execution does not depend on those before it, even when numbering starts again", () => {
    const run = (driver: ModelDriver, seed: number): unknown =>
      new RandomExecution(driver, new Random(seed), LINUX_VOCABULARIES["plain accesses"]).events;
    const used = new ModelDriver(name);
    for (let seed = 0; seed < 300; seed++) {
      // Each of these executions uses up a window of store numbers.
      for (let i = 0; seed === 150 && i < 2 ** 29 / WINDOW; i++) {
        used.model.reset();
        used.store(0, X, 0);
      }
      expect(run(used, seed)).toEqual(run(new ModelDriver(name), seed));
    }
  });
});

describe("weak dependencies", () => {
  function published(): ModelDriver {
    const driver = new ModelDriver("weak");
    driver.store(0, X, 1);
    driver.store(0, Y, X, { order: Order.Release });
    driver.choose = () => 0;
    return driver;
  }
  const oldestX = (driver: ModelDriver, dependency: number): number => {
    driver.choose = (count) => count - 1;
    return driver.load(1, X, { dependency }).value;
  };

  test("only the dependent load is ordered", () => {
    const driver = published();
    const { valueDependency } = driver.load(1, Y);
    expect([oldestX(driver, 0), oldestX(driver, valueDependency)]).toEqual([0, 1]);
  });

  test("a load that brings nothing new has none", () => {
    const driver = published();
    expect([driver.load(1, Z).valueDependency, driver.load(0, Y).valueDependency]).toEqual([0, 0]);
  });

  test.each([4, 4096])("one survives a copy of %i bytes and a reload", (size) => {
    const driver = published();
    driver.copyOut(1, BUFFER, filled(size, 1), driver.copyIn(1, Y, 4).valueDependency);
    expect(oldestX(driver, driver.load(1, BUFFER + (size >> 1), { size: 1 }).valueDependency)).toBe(1);
  });

  test("one survives the reuse of its slot", () => {
    const driver = published();
    const { valueDependency } = driver.load(1, Y);
    for (let i = 0; i < 80; i++) {
      driver.store(2, BUFFER + i * 8, 1);
      driver.load(1, BUFFER + i * 8);
    }
    expect(oldestX(driver, valueDependency)).toBe(1);
  });
});
