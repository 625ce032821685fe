import { readdirSync } from "node:fs";
import { basename, dirname, extname, join, resolve, sep } from "node:path";
import { UserError } from "../../model/errors.js";
import { PACKAGE_ROOT } from "../../util/paths.js";
import { type BuildFlags, OPTIMIZATION_LEVELS, type Optimization, type Project, type Source } from "../project.js";
import { LINUX } from "../source-tree.js";
import { COMPILE_COMMANDS_NAME, CompileCommands } from "./compile-commands.js";
import { CONFIG_NAME, type Config, readConfig } from "./config.js";
import { canonical, findSources, shown, statOf } from "./files.js";
import { kernelOptions } from "./kernel-options.js";

const BUNDLED = join(PACKAGE_ROOT, "targets");
/** The bundled harnesses for a kernel tree, each a target of its own. */
const BUNDLED_LINUX = "linux";
const MAX_SOURCES = 2000;

/** One argument of the command line. */
interface Target {
  name: string;
  path: string;
  isFile: boolean;
  needsLinux: boolean;
  configFile?: string;
}

export function bundledTargets(): string[] {
  const list = (folder: string): string[] =>
    readdirSync(join(BUNDLED, folder), { withFileTypes: true }).flatMap((each) => {
      const name = folder + each.name;
      if (name === BUNDLED_LINUX) return list(`${name}/`);
      return each.isDirectory() || name.endsWith(".c") ? name.replace(/\.c$/, "") : [];
    });
  return list("").sort();
}

/** A project of one C text that is not on disk. Many can be built in one process, on one load of the toolchain. */
export function sourceProject(name: string, text: string, flags: BuildFlags = {}): Project {
  const project = settings(name, process.cwd(), {}, "", flags);
  const source = { path: join(project.root, `${project.name}.c`), text, ...commonFlags(project.root, {}, "", flags) };
  return { ...project, sources: [source] };
}

/** Turns C files, folders, a `snarl.json` or a bundled target's name into all that a build needs. */
export function resolveProject(targets: readonly string[], flags: BuildFlags = {}): Project {
  if (targets.length === 0) throw new UserError("name a target: C files, a folder, or a bundled target");
  const found = targets.map(findTarget);
  const [configured, second] = found.filter((each) => each.configFile);
  if (second) throw new UserError(`${shown(configured.path)} and ${shown(second.path)} are two projects; name one`);
  const tree = flags.linux && canonical(flags.linux) + sep;
  const main = configured ?? found.find(({ path }) => !tree || !path.startsWith(tree)) ?? found[0];
  const root = main.isFile ? dirname(main.path) : main.path;
  const { configFile } = main;
  const origin = configFile ? `${shown(configFile)}: ` : "";
  const config = configFile ? readConfig(configFile, shown(configFile)) : {};
  const project = { ...settings(main.name, root, config, origin, flags), configFile };
  if (!project.linux && found.some((each) => each.needsLinux)) {
    throw new UserError(`${targets[0]} runs code from a Linux source tree; name one with --linux DIR`);
  }
  const paths = found.flatMap((each) =>
    each.isFile ? each.path : listSources(each, each === main ? config : {}, project),
  );
  const unique = [...new Map(paths.map((path) => [canonical(path), path])).values()];
  if (unique.length > MAX_SOURCES) {
    throw new UserError(
      `${shown(root)} holds ${unique.length} C files, and the limit is ${MAX_SOURCES}; list those under test as "sources" in ${CONFIG_NAME}`,
    );
  }
  const common = commonFlags(root, config, origin, flags);
  if (project.linux) common.arguments.unshift(...kernelOptions(project.linux, unique).map((name) => `-D${name}`));
  const database = project.linux ? undefined : findCompileCommands(root, config, origin, flags);
  const meant = !main.isFile || flags.compileCommands !== undefined;
  const sources = unique.map((path): Source => {
    const own = database?.flagsFor(path, unique) ?? (meant ? database?.firstFlags() : undefined);
    return {
      path,
      includes: [...common.includes, ...(own?.includes ?? [])],
      preludes: own?.preludes ?? [],
      arguments: [...(own?.arguments ?? []), ...common.arguments],
    };
  });
  return { ...project, sources };
}

function findTarget(target: string): Target {
  const stats = statOf(target);
  if (stats) return describeTarget(resolve(target), stats.isDirectory(), target);
  const name = target.replace(/\.c$/, "");
  const bundled = bundledTargets();
  if (target !== name || !bundled.includes(name)) {
    const hint = extname(target) ? "" : `, folder or bundled target. Those are: ${bundled.join(", ")}`;
    throw new UserError(`${target}: no such file${hint}`);
  }
  const isFolder = !!statOf(join(BUNDLED, name));
  const found = describeTarget(join(BUNDLED, isFolder ? name : `${name}.c`), isFolder, target);
  return { ...found, name: name.replace("/", "-"), needsLinux: name.startsWith(`${BUNDLED_LINUX}/`) };
}

function describeTarget(path: string, isFolder: boolean, typed: string): Target {
  if (isFolder || (path.endsWith(".json") && basename(path) !== COMPILE_COMMANDS_NAME)) {
    const folder = canonical(isFolder ? path : dirname(path));
    const config = join(folder, isFolder ? CONFIG_NAME : basename(path));
    return {
      name: basename(config) === CONFIG_NAME ? basename(folder) : basename(config, ".json"),
      path: folder,
      isFile: false,
      needsLinux: false,
      configFile: statOf(config) && config,
    };
  }
  if (!/\.[ci]$/i.test(path) || !statOf(path)?.isFile()) {
    throw new UserError(`${typed}: not a C file. A target is C files, a folder, or the name of a bundled target`);
  }
  const file = join(canonical(dirname(path)), basename(path));
  return { name: basename(path, extname(path)), path: file, isFile: true, needsLinux: false };
}

function listSources({ path, configFile }: Target, config: Config, { linux }: Pick<Project, "linux">): string[] {
  const find = (pattern: string): string[] => {
    if (!pattern.startsWith(`${LINUX}/`)) return findSources(path, pattern);
    if (!linux)
      throw new UserError(`${shown(configFile ?? path)}: ${pattern} needs a kernel tree; name one with --linux DIR`);
    return findSources(linux, pattern.slice(LINUX.length + 1));
  };
  const excluded = new Set(config.exclude?.flatMap(find));
  const listed = config.sources?.flatMap((pattern) => {
    const files = find(pattern);
    if (files.length === 0)
      throw new UserError(`${shown(configFile ?? path)}: "sources": no C file matches ${pattern}`);
    return files;
  });
  const sources = (listed ?? find(".")).filter((file) => !excluded.has(file));
  if (sources.length === 0) throw new UserError(`${shown(configFile ?? path)}: no C files to build`);
  return sources;
}

/** The absolute form of a path that must exist. `origin` says who named it. */
function existing(base: string, path: string, origin: string, kind: "file" | "folder" | "file or folder"): string {
  const found = [resolve(base, path), resolve(base, path.replaceAll("\\", "/"))].find((each) => {
    const stats = statOf(each);
    return stats && kind.includes(stats.isDirectory() ? "folder" : "file");
  });
  if (!found) throw new UserError(`${origin} ${path}: no such ${kind}`);
  return canonical(found);
}

function settings(
  name: string,
  root: string,
  config: Config,
  origin: string,
  flags: BuildFlags,
): Omit<Project, "sources"> {
  const inConfig = (key: "suppressions" | "seeds", kind: "file" | "file or folder"): string[] =>
    (config[key] ?? []).map((path) => existing(root, path, `${origin}"${key}":`, kind));
  const level = flags.optimization ?? config.optimization ?? "1";
  return {
    name:
      (config.name ?? name)
        .normalize()
        .replace(/[\p{Cc}\\/:*?"<>|]|^\./gu, "_")
        .slice(0, 100) || "target",
    root,
    optimization: optimizationLevel(String(level), flags.optimization === undefined ? origin : "-O: "),
    linux: kernelTree(root, config, origin, flags),
    stubUndefined: !!(flags.stubUndefined || config.stubUndefined),
    suppressions: inConfig("suppressions", "file"),
    seeds: inConfig("seeds", "file or folder"),
    options: config.options ?? {},
  };
}

function optimizationLevel(text: string, origin: string): Optimization {
  const level = OPTIMIZATION_LEVELS.find((each) => each === text.replace(/^-?O/, ""));
  if (level) return level;
  throw new UserError(`${origin}${text} is no optimization level; use one of ${OPTIMIZATION_LEVELS.join(", ")}`);
}

function kernelTree(root: string, config: Config, origin: string, flags: BuildFlags): string | undefined {
  const [base, path, label] = flags.linux ? [".", flags.linux, "--linux"] : [root, config.linux, `${origin}"linux":`];
  if (path === undefined) return undefined;
  const tree = existing(base, path, label, "folder");
  if (statOf(join(tree, "include/linux/kconfig.h"))) return tree;
  throw new UserError(`${label} ${path}: not a Linux source tree, as it has no include/linux/kconfig.h`);
}

function commonFlags(root: string, config: Config, origin: string, flags: BuildFlags): Omit<Source, "path"> {
  const define = (label: string) => (text: string) => {
    if (/^[A-Za-z_$][\w$]*(\([\w\s,.]*\))?(=[^\n\0]*)?$/.test(text)) return `-D${text}`;
    throw new UserError(`${label} ${JSON.stringify(text)} is not NAME or NAME=VALUE`);
  };
  return {
    includes: [
      ...(flags.includes ?? []).map((path) => existing(".", path, "-I", "folder")),
      ...(config.includes ?? []).map((path) => existing(root, path, `${origin}"includes":`, "folder")),
    ],
    preludes: [],
    arguments: [
      ...(config.defines ?? []).map(define(`${origin}"defines":`)),
      ...(flags.defines ?? []).map(define("-D")),
    ],
  };
}

function findCompileCommands(
  root: string,
  config: Config,
  origin: string,
  flags: BuildFlags,
): CompileCommands | undefined {
  const [base, named, label] = flags.compileCommands
    ? [".", flags.compileCommands, "--compile-commands"]
    : [root, config.compileCommands, `${origin}"compileCommands":`];
  if (named === false) return undefined;
  const places = named === undefined ? [root, join(root, "build")] : [existing(base, named, label, "file or folder")];
  const files = places.map((place) => (statOf(place)?.isDirectory() ? join(place, COMPILE_COMMANDS_NAME) : place));
  const file = named === undefined ? files.find((each) => statOf(each)?.isFile()) : files[0];
  return file === undefined ? undefined : new CompileCommands(file);
}
