import { MODELS } from "../../../src/memory/index.js";
import type { Access, MemoryModel, ModelHost, PastStore } from "../../../src/memory/model.js";
import { Ram } from "../../../src/memory/ram.js";
import type { ModelName } from "../../../src/model/options.js";
import { Order } from "../../../src/module/abi.js";

export type AccessOptions = Partial<Pick<Access, "size" | "order" | "dependency" | "valueDependency" | "high">>;

/** Stands in for the machine, so that a test can call a model step by step. */
export class ModelDriver implements ModelHost {
  readonly ram = new Ram(new ArrayBuffer(1 << 18));
  readonly model: MemoryModel;
  steps = 0;
  /** Answers the model's choices. By default an access goes as far back as it may. */
  choose: (count: number) => number = (count) => count - 1;
  /** What the last access passed. */
  passed: PastStore[] = [];

  constructor(name: ModelName) {
    this.model = new MODELS[name](this);
    this.reset();
  }

  reset(): void {
    this.ram.reset();
    this.model.reset();
  }

  chooseRead(count: number): number {
    return this.choose(count);
  }

  chooseWrite(count: number): number {
    return this.choose(count);
  }

  reordered(passed: PastStore): void {
    this.passed.push({ ...passed });
  }

  load(cpu: number, address: number, options?: AccessOptions): Access {
    const access = this.access(cpu, address, 0, options);
    this.model.load(access);
    return access;
  }

  store(cpu: number, address: number, value: number, options?: AccessOptions): void {
    this.model.store(this.access(cpu, address, value, options));
  }

  /** An exchange. The result holds the old value. */
  update(cpu: number, address: number, value: number, options?: AccessOptions): Access {
    const access = this.access(cpu, address, value, options);
    const old = this.ram.read(address, access.size);
    this.model.update(access);
    return { ...access, value: old };
  }

  failedUpdate(cpu: number, address: number, options?: AccessOptions): Access {
    const access = this.access(cpu, address, this.ram.read(address, options?.size ?? 4), options);
    this.model.failedUpdate(access);
    return access;
  }

  copyIn(cpu: number, address: number, size: number): { bytes: Uint8Array; valueDependency: number } {
    const bytes = new Uint8Array(size);
    const access = this.access(cpu, address, 0, { size, order: Order.Plain });
    this.model.loadRange(access, bytes);
    return { bytes, valueDependency: access.valueDependency };
  }

  copyOut(cpu: number, address: number, bytes: Uint8Array, valueDependency = 0): void {
    const options = { size: bytes.length, order: Order.Plain, valueDependency };
    this.model.storeRange(this.access(cpu, address, 0, options), bytes);
  }

  private access(cpu: number, address: number, value: number, options: AccessOptions = {}): Access {
    this.passed = [];
    this.steps++;
    const { size = 4, order = Order.Once, dependency = 0, valueDependency = 0, high = 0 } = options;
    return { id: cpu, cpu, address, size, order, blame: 0, unchecked: false, dependency, value, high, valueDependency };
  }
}
