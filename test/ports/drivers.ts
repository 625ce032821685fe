import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { PACKAGE_ROOT } from "../../src/util/paths.js";
import { buildFiles } from "../support/build.js";

export const FOLDER = join(PACKAGE_ROOT, "test", "ports");

const TWIN = /^TWIN\((\w+), "([^"]+)", "([^"]+)"(?:, "([^"]+)")?\);/gm;
const OPTIONS = /^\/\* options: (.*) \*\/$/m;

/** `cpus=1 model=tso failAllocations=true` as an object. */
function parseOptions(text = "") {
  const pairs = text.match(/\S+/g)?.map((pair) => pair.split("=")) ?? [];
  return Object.fromEntries(pairs.map(([key, value]) => [key, /^(\d+|true)$/.test(value) ? JSON.parse(value) : value]));
}

/** Each C file of a port's folder is a correct driver, with the buggy twins that twin.h describes. */
export function driversOf(port: string) {
  return readdirSync(join(FOLDER, port))
    .sort()
    .map((file) => {
      const path = join(FOLDER, port, file);
      const text = readFileSync(path, "utf8");
      const options = parseOptions(OPTIONS.exec(text)?.[1]);
      const twins = [...text.matchAll(TWIN)].map(([, name, kinds, title, own]) => ({
        name,
        kinds: kinds.split("|"),
        title: new RegExp(title),
        options: { ...options, ...parseOptions(own) },
      }));
      return { file, path, options, twins };
    });
}

/** One module for all, since linking costs more than fuzzing does. */
export function buildDrivers(drivers) {
  return buildFiles(drivers.map(({ path }) => path));
}

/** The module with the entry points of one driver only, and at most one of its twins switched on. */
export function select(module, driver, twin?: string) {
  const entries = module.info.entries.filter(
    ({ file, name }) =>
      (basename(file) === driver.file && (!name.startsWith("twin_") || name === `twin_${twin}`)) ||
      (file.includes("/lib/") && driver.options.library === basename(file)),
  );
  return { ...module, info: { ...module.info, entries } };
}
