import type { Signature } from "../ir/syntax.js";
import { type CompiledUnit, type Definition, MAIN_SYMBOL, type Reference, type Unit } from "../unit.js";
import { isLinkerSymbol, isPureLibraryFunction } from "./prebuilt.js";

export interface Defined {
  unit: Unit;
  definition: Definition;
}

export interface Use extends Defined {
  reference: Reference;
}

/** Resolves names across files, and finds what the entry points can reach. Only that must be defined. */
export class SymbolTable {
  readonly units: CompiledUnit[] = [];
  readonly duplicates: [Defined, Defined][] = [];
  private readonly globals = new Map<string, Defined>();
  private readonly locals = new Map<Unit, Map<string, Defined>>();

  /** A library's definitions give way to earlier ones. */
  add(compiled: CompiledUnit, isLibrary: boolean): void {
    const { unit } = compiled;
    const locals = new Map<string, Defined>();
    this.units.push(compiled);
    this.locals.set(unit, locals);
    for (const definition of unit.definitions) {
      const table = definition.linkage === "local" ? locals : this.globals;
      const earlier = table.get(definition.name);
      const defined = { unit, definition };
      if (earlier?.definition.linkage === "strong" && definition.linkage === "strong") {
        if (!isLibrary) this.duplicates.push([earlier, defined]);
      } else if (!earlier || definition.linkage === "strong") table.set(definition.name, defined);
    }
  }

  find(unit: Unit, name: string): Defined | undefined {
    return this.locals.get(unit)?.get(name) ?? this.globals.get(name);
  }

  /** `main`, unless syscalls make the target something other than a program. */
  get main(): Defined | undefined {
    const hasSyscalls = this.units.some(({ unit }) => unit.entries.some(({ kind }) => kind === "syscall"));
    return hasSyscalls ? undefined : this.globals.get(MAIN_SYMBOL);
  }

  /** The definitions that can be reached, in the order of their files, and the uses of what has none. */
  reach(): { live: Defined[]; missing: Use[] } {
    const all = this.units.flatMap(({ unit }) => unit.definitions.map((definition) => ({ unit, definition })));
    const live = new Map<Definition, Unit>();
    const missing: Use[] = [];
    const mark = (found: Defined | undefined): void => void (found && live.set(found.definition, found.unit));
    mark(this.main);
    for (const { unit } of this.units) {
      for (const name of [...unit.constructors, ...unit.entries.map(({ record }) => record)])
        mark(this.find(unit, name));
    }
    for (const [definition, unit] of live) {
      for (const reference of definition.references) {
        const found = this.find(unit, reference.name);
        const section = /^__(?:start|stop)_(.*)/.exec(reference.name)?.[1];
        if (found) for (const each of [found, ...this.answering(all, reference, found)]) mark(each);
        else if (section) for (const each of all) mark(each.definition.section === section ? each : undefined);
        else if (!isLinkerSymbol(reference.name)) missing.push({ unit, definition, reference });
      }
    }
    return { live: all.filter(({ definition }) => live.has(definition)), missing };
  }

  /** A weak function that lost its name to one of another type still takes the calls that are of its own type. */
  private answering(all: readonly Defined[], reference: Reference, winner: Defined): Defined[] {
    if (!reference.called || sameSignature(reference.signature, winner.definition.signature)) return [];
    return all.filter(({ definition }) => answers(definition, reference));
  }
}

export function sameSignature(a: Signature | undefined, b: Signature | undefined): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

export function answers(definition: Definition, { name, signature }: Reference): boolean {
  return definition.name === name && definition.linkage !== "local" && sameSignature(definition.signature, signature);
}

export function mustBeDefined({ reference }: Use): boolean {
  return !reference.weak && !isPureLibraryFunction(reference.name);
}
