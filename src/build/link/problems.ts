import { UserError } from "../../model/errors.js";
import { ASSEMBLY_ADVICE, NO_SYSTEM_ADVICE } from "../diagnostics.js";
import type { SourceTree } from "../source-tree.js";
import { MAIN_SYMBOL, type Unit } from "../unit.js";
import { treeFilesDefining } from "./library.js";
import type { Defined, SymbolTable, Use } from "./symbols.js";
import type { SystemFiles } from "./system-files.js";

const MAX_CALLERS = 3;
const SYSTEM_FACILITY =
  /^(_?(sig)?(long|set)jmp|v?fork|exec[lv]p?e?|wait(pid|id)?|pipe2?|socket(pair)?|f?open|p?poll|p?select|epoll_\w+|eventfd|(pthread_)?kill|raise|sigwait|timer_create|setitimer|(get|set|make|swap)context|dlopen)$/;

const shown = (name: string): string => (name === MAIN_SYMBOL ? "main" : name);

function where(unit: Unit, location: number): string {
  const { file, line } = unit.locations[location];
  return `${unit.files[file]}:${line}`;
}

/** The user's own function at a location, which may lie in a header's that was inlined. */
function user(systemFiles: SystemFiles, unit: Unit, location: number): string {
  let at = location;
  while (unit.locations[at].inlinedAt >= 0 && systemFiles.has(unit.files[unit.locations[at].file]))
    at = unit.locations[at].inlinedAt;
  const name = unit.locations[at].function.replace(/^snarl_entry_\d+$/, "an entry point");
  return `${name} (${where(unit, at)})`;
}

interface Reached {
  tree: SourceTree;
  systemFiles: SystemFiles;
  symbols: SymbolTable;
  live: readonly Defined[];
  undefinedUses: readonly Use[];
}

/** Throws one error that lists all that keeps the target from running. */
export function checkLinkable(reached: Reached): void {
  const { symbols, live } = reached;
  const problems = [duplicates(symbols), assembly(live), undefinedSymbols(reached)].filter(Boolean);
  if (problems.length > 0) throw new UserError(problems.join("\n\n"));
  if (symbols.main || symbols.units.some(({ unit }) => unit.entries.length > 0)) return;
  throw new UserError(
    `${symbols.units[0].unit.path}: the target has no entry point.\n` +
      'Give it a main(), or name a function with SNARL_SYSCALL(fn, "description"); `snarl init` writes an example.',
  );
}

function duplicates({ duplicates: pairs, main }: SymbolTable): string {
  const place = ({ unit, definition }: Defined): string => where(unit, definition.location);
  return pairs
    .filter(([first]) => main || first.definition.name !== MAIN_SYMBOL)
    .map(
      ([first, second]) => `${place(second)}: ${shown(second.definition.name)} is already defined at ${place(first)}`,
    )
    .join("\n");
}

function assembly(live: readonly Defined[]): string {
  const places = live.flatMap(({ unit, definition }) =>
    (definition.code?.assembly ?? []).map(
      (at) => `${where(unit, at)}: inline assembly in ${unit.locations[at].function}`,
    ),
  );
  if (places.length === 0) return "";
  return [...new Set(places), ASSEMBLY_ADVICE].join("\n");
}

function undefinedSymbols({ tree, systemFiles, undefinedUses: uses }: Reached): string {
  const users = new Map<string, Set<string>>();
  for (const { unit, reference } of uses) {
    const heading = `${shown(reference.name)}, ${reference.called ? "called" : "used"} by`;
    users.set(heading, (users.get(heading) ?? new Set()).add(user(systemFiles, unit, reference.location)));
  }
  if (users.size === 0) return "";
  const lines = [...users].map(([heading, all]) => {
    const more = all.size > MAX_CALLERS ? ` and ${all.size - MAX_CALLERS} more` : "";
    return `  ${heading} ${[...all].slice(0, MAX_CALLERS).join(", ")}${more}`;
  });
  const names = new Set(uses.map(({ reference }) => reference.name));
  return [
    `${names.size} undefined symbol${names.size === 1 ? "" : "s"}:`,
    ...lines.sort(),
    ...[...treeFilesDefining(tree, names)].map(([file, defined]) => `${file}: defines ${defined.join(", ")}`),
    ...(!tree.hasKernelTree && [...names].some((name) => SYSTEM_FACILITY.test(name)) ? [NO_SYSTEM_ADVICE] : []),
    "Add the files that define them, define them in the harness, or pass --stub-undefined to fail only if one is reached.",
  ].join("\n");
}
