import { dirname, resolve } from "node:path";
import { UserError } from "../../model/errors.js";
import { readText } from "../../util/text.js";
import type { SourceFlags } from "../project.js";
import { canonical, shown, statOf } from "./files.js";
import { isObject, isStrings, readJson } from "./json.js";

export const COMPILE_COMMANDS_NAME = "compile_commands.json";

/** The host's C library and compiler, whose headers are for another machine. */
const HOST_HEADERS =
  /^\/usr\/(local\/)?include(\/[\w]+-linux-\w+)?$|\/lib(32|64)?\/(gcc|clang|llvm)[^/]*\/|\.sdk\/usr\/include|\/(\w+-)+(eabi|elf|gnu)\w*\/include$/;
const HOST_MACROS =
  /^(_*(x86_64|amd64|i[3-6]86|aarch64|arm|thumb|riscv\w*|mips|powerpc\w*|s390x?|SSE\w*|AVX\w*|ARM_\w+|LP64)__|__riscv\w*|__ARM_\w+|_LP64|_M_\w+|_?WIN(32|64)|_FORTIFY_SOURCE)(=|$)/;
/** The flags that change what C means, as clang's front end spells them. */
const LANGUAGE_FLAGS: Record<string, string> = {
  "-ansi": "-std=gnu89",
  "-funsigned-char": "-fno-signed-char",
  "-fshort-enums": "-fshort-enums",
  "-fms-extensions": "-fms-extensions",
  "-fgnu89-inline": "-fgnu89-inline",
};
const WITH_VALUE = /^(-I|-isystem|-iquote|-idirafter|-include(?!-)|-imacros|-D|-U)(.*)/s;

interface Command {
  directory: string;
  words: string[];
}

/** A compilation database, as CMake, Meson, Bear and Kbuild write. */
export class CompileCommands {
  private readonly commands = new Map<string, Command>();

  constructor(path: string) {
    const entries = readJson(path, shown(path));
    if (!Array.isArray(entries)) throw new UserError(`${shown(path)}: expected a list of commands`);
    for (const [index, entry] of entries.entries()) {
      const { file, directory, command, arguments: list } = isObject(entry) ? entry : ({} as Record<string, unknown>);
      if (typeof file !== "string" || !(isStrings(list) || typeof command === "string")) {
        throw new UserError(`${shown(path)}: entry ${index + 1} needs "file", and "command" or "arguments"`);
      }
      const folder = resolve(dirname(path), typeof directory === "string" ? directory : ".");
      const source = canonical(resolve(folder, file));
      if (!source.endsWith(".c") || this.commands.has(source)) continue;
      this.commands.set(source, { directory: folder, words: isStrings(list) ? list : shellWords(String(command)) });
    }
  }

  /** A file that it does not list, such as the harness, is compiled like the first of `others` that it does. */
  flagsFor(path: string, others: readonly string[]): SourceFlags | undefined {
    const command = [path, ...others].map((each) => this.commands.get(canonical(each))).find(Boolean);
    return command && portableFlags(command);
  }

  /** For a harness that includes the code under test, and so shares no file with the database. */
  firstFlags(): SourceFlags | undefined {
    const [command] = this.commands.values();
    return command && portableFlags(command);
  }
}

function shellWords(command: string): string[] {
  const unquote = (_: string, single?: string, double?: string, escaped?: string): string =>
    single ?? double?.replace(/\\(["\\$`])/g, "$1") ?? escaped ?? "";
  const list = command.match(/(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\s'"\\])+/gs) ?? [];
  return list.map((word) => word.replace(/'([^']*)'|"((?:\\.|[^"\\])*)"|\\(\W)/gs, unquote));
}

/** Keeps what describes the source, and drops what describes the machine or the output. */
function portableFlags({ directory, words }: Command): SourceFlags {
  const flags: SourceFlags = { includes: [], preludes: [], arguments: [] };
  const list = words.slice(1).flatMap((word) => {
    const response = resolve(directory, word.slice(1));
    if (word[0] === "@" && statOf(response)?.isFile()) return shellWords(readText(response));
    return word.startsWith("-Wp,") ? word.split(",").slice(1) : word;
  });
  for (let at = 0; at < list.length; at++) {
    const word = list[at];
    const [, flag, joined] = WITH_VALUE.exec(word) ?? [];
    const value = flag && (joined || list[++at]);
    if (!value) {
      // GNU's dialect of each standard is a superset, and Snarl's headers need it.
      if (/^-std=(c|gnu)\d\w$/.test(word)) flags.arguments.push(word.replace("=c", "=gnu"));
      else if (Object.hasOwn(LANGUAGE_FLAGS, word)) flags.arguments.push(LANGUAGE_FLAGS[word]);
    } else if (flag === "-D" || flag === "-U") {
      if (!HOST_MACROS.test(value)) flags.arguments.push(flag + value);
    } else if (flag === "-include" || flag === "-imacros") {
      const candidates = [directory, ...flags.includes].map((folder) => resolve(folder, value));
      flags.preludes.push(canonical(candidates.find(statOf) ?? candidates[0]));
    } else if (!HOST_HEADERS.test(resolve(directory, value))) flags.includes.push(canonical(resolve(directory, value)));
  }
  return flags;
}
