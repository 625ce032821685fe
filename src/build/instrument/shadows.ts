import { Register } from "../../module/abi.js";
import type { Emitter } from "./emitter.js";
import { contentsOf, type Flow } from "./flow.js";
import type { Private } from "./pointers.js";

export const NO_DEPENDENCY = "0";

/** The dependency that goes with each value of a function, as IR values. */
export class Shadows {
  private readonly values = new Map<string, string>();
  private readonly slots = new Map<string, string>();

  constructor(
    private readonly out: Emitter,
    private readonly flow: Flow,
  ) {}

  tracks(name: string | undefined): name is string {
    return name !== undefined && this.flow.tracked.has(name);
  }

  of(name: string): string {
    return this.values.get(name) ?? NO_DEPENDENCY;
  }

  set(name: string, dependency: string): void {
    this.values.set(name, dependency);
  }

  union(...dependencies: string[]): string {
    const [first = NO_DEPENDENCY, ...rest] = new Set(dependencies.filter((each) => each !== NO_DEPENDENCY));
    return rest.reduce((all, each) => this.out.value(`or i32 ${all}, ${each}`), first);
  }

  ofAll(names: readonly string[]): string {
    return this.union(...names.map((name) => this.of(name)));
  }

  derive(name: string | undefined, sources: readonly string[]): void {
    if (this.tracks(name)) this.set(name, this.ofAll(sources));
  }

  /** For the value that the machine or a function has just returned. */
  receive(name: string | undefined): void {
    if (this.tracks(name)) this.set(name, this.out.read(Register.Dependency));
  }

  /** A private slot has one dependency for all that it holds. */
  openSlot(slot: string, dependency = NO_DEPENDENCY): void {
    if (!this.tracks(contentsOf(slot))) return;
    const shadow = this.out.allocate("i32");
    this.slots.set(slot, shadow);
    this.out.emit(`store i32 ${dependency}, ptr ${shadow}`);
  }

  readSlot(name: string | undefined, pointer: string, { base }: Private): void {
    if (!this.tracks(name)) return;
    const shadow = this.slots.get(base);
    this.set(name, this.union(this.of(pointer), shadow ? this.out.value(`load i32, ptr ${shadow}`) : NO_DEPENDENCY));
  }

  writeSlot({ base, size }: Private, written: number | undefined, sources: readonly string[]): void {
    const shadow = this.slots.get(base);
    if (!shadow) return;
    const kept = written === size ? NO_DEPENDENCY : this.out.value(`load i32, ptr ${shadow}`);
    this.out.emit(`store i32 ${this.union(kept, this.ofAll(sources))}, ptr ${shadow}`);
  }
}
