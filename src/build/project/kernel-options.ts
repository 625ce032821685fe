import { dirname, join, relative, resolve, sep } from "node:path";
import { readText } from "../../util/text.js";
import { statOf } from "./files.js";

/** `obj-$(CONFIG_UNIX) += unix.o` and `unix-y := af_unix.o garbage.o`. */
const RULE = /^([\w-]+?)-(?:y|objs|\$\((CONFIG_\w+)\))\s*[:+]?=(.*)/gm;
const INCLUDED_SOURCE = /^\s*#\s*include\s*[<"](.+\.c)[>"]/gm;

/**
 * The options under which Kbuild builds these files, and the C files that they include. With its own option off, a
 * file meets the stubs that its headers put in its place.
 */
export function kernelOptions(tree: string, sources: readonly string[]): string[] {
  const included = sources.flatMap((source) =>
    [...readText(source).matchAll(INCLUDED_SOURCE)].flatMap(
      ([, name]) => [dirname(source), tree].map((folder) => resolve(folder, name)).find(statOf) ?? [],
    ),
  );
  const inTree = [...sources, ...included].filter((path) => path.startsWith(tree + sep));
  return [...new Set(inTree.flatMap((path) => optionsFor(tree, path.replace(/\.c$/, ".o"))))].sort();
}

/** `path` is an object file or a folder. Any Makefile above it may name it. */
function optionsFor(tree: string, path: string): string[] {
  const options: string[] = [];
  let wanted = path;
  for (let folder = path; folder !== tree; ) {
    folder = dirname(folder);
    const found = conditions(rulesIn(folder), relative(folder, wanted).replaceAll(sep, "/"));
    if (!found) continue;
    options.push(...found);
    wanted = folder;
  }
  return options;
}

interface Rule {
  /** `obj`, `lib`, or the object that the members are linked into. */
  whole: string;
  option?: string;
  members: string[];
}

function rulesIn(folder: string): Rule[] {
  const file = ["Kbuild", "Makefile"].map((name) => join(folder, name)).find(statOf);
  const text = file ? readText(file).replaceAll("\\\n", " ") : "";
  return [...text.matchAll(RULE)].map(([, whole, option, list]) => ({
    whole,
    option,
    members: list.split(/\s+/).map((member) => member.replace(/\/$/, "")),
  }));
}

/** Undefined if no rule names it. Of several rules, one with no condition wins, and else the first. */
function conditions(rules: readonly Rule[], name: string): string[] | undefined {
  const naming = rules.filter(({ members }) => members.includes(name));
  const rule = naming.find(({ option }) => !option) ?? naming[0];
  if (!rule) return undefined;
  const others = rules.filter((each) => each !== rule);
  return [...(rule.option ? [rule.option] : []), ...(conditions(others, `${rule.whole}.o`) ?? [])];
}
