import { MAX_ARGUMENTS } from "../model/program.js";
import type { Entry, ModuleInfo } from "../module/module.js";
import { fitsIn, parseDescription } from "./description.js";
import { boundsOf, isInteger } from "./integers.js";
import { quoted, Scanner } from "./scanner.js";
import type { Parameter, ResourceType, Slot, Syscall, Syscalls } from "./types.js";

/** Parses and checks every `SNARL_SYSCALL` of a module. */
export function describeSyscalls(info: Pick<ModuleInfo, "entries" | "imports">): Syscalls {
  const syscalls = info.entries.filter(({ kind }) => kind === "syscall").map(describe);
  const consumed = new Set(
    syscalls.flatMap(({ resources }) => resources.map(({ type }) => type.consumes && type.name)),
  );
  const names = new Set<string>();
  for (const syscall of syscalls) {
    for (const { type } of syscall.slots) {
      if (type.kind === "resource") type.strict = consumed.has(type.name);
      if (type.kind === "buf") type.changes = info.imports.includes("user_fetched");
    }
    // Variants of one call, such as ioctl's, may share a name; programs must tell them apart.
    const written = syscall.name;
    for (let variant = 2; names.has(syscall.name); variant++) syscall.name = `${written}$${variant}`;
    names.add(syscall.name);
  }
  measureDepths(syscalls);
  return syscalls;
}

/** Descriptions that are valid but probably mistaken. */
export function descriptionWarnings(syscalls: Syscalls): string[] {
  const produced = new Set(syscalls.map(({ produces }) => produces));
  return syscalls.flatMap((syscall) => {
    const orphan = syscall.resources.find(({ type }) => !produced.has(type.name))?.type;
    if (!orphan) return [];
    const effect = orphan.strict ? "is never called" : "always gets -1";
    return [`${syscall.place}: no call is declared "-> ${orphan.name}", so ${syscall.name} ${effect}`];
  });
}

function describe(entry: Entry, index: number): Syscall {
  const place = `${entry.file}:${entry.line}`;
  const scanner = new Scanner(entry.description, `${place}: bad description ${quoted(entry.description)}`);
  const description = parseDescription(scanner);
  checkSignature(scanner, description.parameters, entry);
  if (description.produces !== undefined && entry.result === "void") {
    scanner.fail(`it returns a resource, but ${entry.name} returns nothing`);
  }
  const slots = slotsOf(description.parameters, []);
  const resources = slots.filter((slot): slot is Slot<ResourceType> => slot.type.kind === "resource");
  return { index, ...description, slots, resources, depth: Number.POSITIVE_INFINITY, place };
}

function checkSignature(scanner: Scanner, parameters: Parameter[], entry: Entry): void {
  const { length } = parameters;
  if (length !== entry.parameters.length) {
    scanner.fail(
      `it has ${length} argument${length === 1 ? "" : "s"}, but ${entry.name} takes ${entry.parameters.length}`,
    );
  }
  if (length > MAX_ARGUMENTS) scanner.fail(`a call takes at most ${MAX_ARGUMENTS} arguments`);
  parameters.forEach(({ name, type }, index) => {
    const actual = entry.parameters[index];
    const bounds = isInteger(type) ? boundsOf(type) : undefined;
    const onlyNull = bounds?.min === 0n && bounds.max === 0n;
    if (actual === "pointer" && (type.kind === "len" || (bounds && !onlyNull))) {
      scanner.fail(`"${name}" is a number, but ${entry.name} takes a pointer there`);
    }
    if (bounds && actual === "i32" && !fitsIn(bounds.min, bounds.max, 4)) {
      scanner.fail(`"${name}" needs 64 bits, but ${entry.name} takes 32 there (long has 32 bits; use long long)`);
    }
  });
}

function slotsOf(parameters: readonly Parameter[], prefix: number[]): Slot[] {
  return parameters.flatMap(({ type }, index): Slot[] => {
    const path = [...prefix, index];
    if (type.kind === "struct") return slotsOf(type.fields, path);
    return type.kind === "len" ? [] : [{ path, type }];
  });
}

function measureDepths(syscalls: Syscall[]): void {
  const available = new Set<string | undefined>();
  for (let depth = 0; depth < syscalls.length; depth++) {
    const ready = syscalls.filter(
      (syscall) => syscall.depth > depth && syscall.resources.every(({ type }) => available.has(type.name)),
    );
    if (ready.length === 0) return;
    for (const syscall of ready) {
      syscall.depth = depth;
      available.add(syscall.produces);
    }
  }
}
