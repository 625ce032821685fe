import type { Access, MemoryModel, ModelHost } from "./model.js";
import type { Ram } from "./ram.js";

/** Sequential consistency: every load reads the newest store, so nothing else needs doing. */
export class SequentialModel implements MemoryModel {
  alone = false;
  private readonly ram: Ram;

  constructor(host: ModelHost) {
    this.ram = host.ram;
  }

  load(access: Access): void {
    access.value = this.ram.read(access.address, access.size);
    access.high = this.ram.readHigh(access.address, access.size);
    access.valueDependency = 0;
  }

  store(access: Access): void {
    this.ram.write(access.address, access.size, access.value, access.high);
  }

  update(access: Access): void {
    this.store(access);
    access.valueDependency = 0;
  }

  failedUpdate(access: Access): void {
    access.valueDependency = 0;
  }

  loadRange(access: Access, into: Uint8Array): void {
    this.ram.readRange(access.address, access.size, into);
    access.valueDependency = 0;
  }

  storeRange(access: Access, from: Uint8Array): void {
    this.ram.writeRange(access.address, access.size, from);
  }

  reset(): void {}
  settle(): void {}
  forget(): void {}
  fence(): void {}
  release(): void {}
  acquire(): void {}
  lock(): void {}
  unlock(): void {}
  enterReader(): void {}
  leaveReader(): void {}
  startGracePeriod(): void {}
  endGracePeriod(): void {}
}
