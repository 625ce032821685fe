import type { HeapDetail, RaceDetail } from "../model/detector-detail.js";
import type { AccessRecord, Finding, ObjectRecord, Reordering } from "../model/finding.js";
import { accessVerb, hex, type Page, placeText, plural, who } from "./finding-text-page.js";

const MAX_REORDERINGS = 8;

const HOW: Record<RaceDetail["how"], string> = {
  overlap: "Witnessed: the first ran while the second was under way.",
  reordered:
    "Witnessed: the second ran later, but took effect before the first, because no lock, barrier or dependency orders them.",
  "unknown-origin":
    "Witnessed: the value changed while this access was under way, and no access was seen to change it. A device did, or a __no_kcsan function.",
  unordered: "Predicted: nothing orders these two accesses, but no run has shown them at the same moment.",
  "no-common-lock":
    "Predicted: no one lock is held at every access to this variable. If something other than a lock orders them, this is no bug.",
};

export function writeRace(page: Page, { detector, how, object, accesses }: RaceDetail): void {
  for (const access of accesses) {
    const range = `${accessVerb(access)} to ${hex(access.address)} of ${plural(access.size, "byte")} by ${who(access)}:`;
    page.thread(how === "unknown-origin" ? `race at unknown origin, with ${range}` : range, access);
    const value = valueText(access);
    if (value) page.line(value);
  }
  page.heading(objectText(object));
  page.history(object);
  page.paragraph(HOW[how]);
  if (detector !== "kcsan") page.line(`Reported by --detect ${detector}.`);
}

function valueText({ oldValue, value }: AccessRecord): string | undefined {
  if (value === undefined) return undefined;
  return oldValue === undefined || oldValue === value ? `value: ${value}` : `value changed: ${oldValue} -> ${value}`;
}

function objectText({ region, name, offset, size }: ObjectRecord): string {
  const variable = name ? `The variable is ${name}` : "The address is";
  if (region === "heap")
    return `${variable}${name ? "," : ""} ${plural(offset, "byte")} inside a heap block of ${plural(size, "byte")}.`;
  if (region === "stack") return `${variable}${name ? "," : ""} on a thread's stack.`;
  return name ? `${variable}${region === "global" ? ", a global" : ""}.` : "The address belongs to no known variable.";
}

export function writeHeapError(page: Page, { access, object, block }: HeapDetail): void {
  const verb = access.access === "read" ? "Read" : "Write";
  const what = access.access === "free" ? "Free of" : `${verb} of size ${access.size} at`;
  page.thread(`${what} addr ${hex(access.address)} by ${who(access)}:`, access);
  page.history(object);
  if (!block) {
    page.paragraph("The address belongs to no heap block.");
    return;
  }
  const end = block.address + block.size;
  const distance =
    access.address < block.address
      ? `${plural(block.address - access.address, "byte")} to the left of`
      : access.address >= end
        ? `${plural(access.address - end, "byte")} to the right of`
        : `${plural(access.address - block.address, "byte")} inside of`;
  page.heading(`The buggy address is located ${distance}`);
  page.line(
    ` the ${block.size}-byte ${block.argument ? "syscall argument" : "region"} [${hex(block.address)}, ${hex(end)})`,
  );
  if (object.name) page.line(`It is accessed as ${object.name}.`);
}

export function writeReorderings(page: Page, { reorderings = [], strongestModel }: Finding): void {
  if (reorderings.length > 0) page.heading("Reordered by the memory model in this run:");
  for (const reordering of reorderings.slice(0, MAX_REORDERINGS)) writeReordering(page, reordering);
  if (reorderings.length > MAX_REORDERINGS) page.line(` ... and ${reorderings.length - MAX_REORDERINGS} more.`);
  if (strongestModel === "sc") page.paragraph("Strongest model under which it was seen: sc. It needs no reordering.");
  else if (strongestModel === "tso")
    page.paragraph("Strongest model under which it was seen: tso (x86's store buffers are enough).");
  else if (strongestModel) {
    page.paragraph("Strongest model under which it was seen: weak (as on ARM, POWER or RISC-V).");
    page.line("That does not rule out x86: a campaign with --model tso looks for it there.");
  }
}

function writeReordering(page: Page, { kind, variable, access, passed, source }: Reordering): void {
  const by = (record: AccessRecord): string => `by ${who(record)} at ${placeText(record.stack)}`;
  const store = (record: AccessRecord): string => `the store${record.value ? ` of ${record.value}` : ""} ${by(record)}`;
  const name = variable || hex(access.address);
  if (kind === "stale-load") {
    page.line(` stale load of ${name} ${by(access)}`);
    page.line(`   read ${source ? store(source) : `the initial value${access.value ? ` ${access.value}` : ""}`}`);
    if (passed) page.line(`   and missed ${store(passed)}`);
  } else {
    page.line(` early store to ${name} ${by(access)}`);
    if (passed) page.line(`   took effect before ${store(passed)}`);
  }
}
