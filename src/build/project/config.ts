import { UserError } from "../../model/errors.js";
import type { Project } from "../project.js";
import { isObject, isStrings, readJson } from "./json.js";

export const CONFIG_NAME = "snarl.json";

/** `snarl.json`, with its paths still relative to it. */
export interface Config {
  $schema?: string;
  name?: string;
  sources?: string[];
  exclude?: string[];
  includes?: string[];
  defines?: string[];
  optimization?: string;
  linux?: string;
  compileCommands?: string | false;
  stubUndefined?: boolean;
  suppressions?: string[];
  seeds?: string[];
  options?: Project["options"];
}

/** What a key takes, and its value in the one form that is used, or undefined for a wrong one. */
type Reader<T> = [expected: string, read: (value: unknown) => T | undefined];

const isScalar = (value: unknown): value is string | number | boolean =>
  ["string", "number", "boolean"].includes(typeof value);

const TEXT: Reader<string> = ["a string", (value) => (typeof value === "string" ? value : undefined)];
const PATHS: Reader<string[]> = ["a list of paths", (value) => [[value], value].find(isStrings)];

const READERS: { [Key in keyof Config]-?: Reader<Config[Key]> } = {
  $schema: TEXT,
  name: TEXT,
  sources: PATHS,
  exclude: PATHS,
  includes: PATHS,
  defines: ['a list such as ["DEBUG", "SIZE=4"], or an object such as { "SIZE": 4 }', readDefines],
  optimization: ["a level such as 1", (value) => (isScalar(value) ? String(value) : undefined)],
  linux: TEXT,
  compileCommands: ["a path, or false", (value) => (value === false ? value : TEXT[1](value))],
  stubUndefined: ["true or false", (value) => (typeof value === "boolean" ? value : undefined)],
  suppressions: PATHS,
  seeds: PATHS,
  options: ['an object of `snarl fuzz` flags, such as { "cpus": 2 }', readOptions],
};

function readDefines(value: unknown): string[] | undefined {
  if (!isObject(value)) return PATHS[1](value);
  const entries = Object.entries(value).filter(([, each]) => each !== false);
  if (!entries.every(([, each]) => each === null || isScalar(each))) return undefined;
  return entries.map(([name, each]) => (each === true || each === null ? name : `${name}=${each}`));
}

function readOptions(value: unknown): Project["options"] | undefined {
  if (!isObject(value) || !Object.values(value).every((each) => isScalar(each) || isStrings(each))) return undefined;
  const flag = (key: string): string =>
    key.replace(/^--/, "").replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [flag(key), each])) as Project["options"];
}

export function readConfig(path: string, shownAs: string): Config {
  const json = readJson(path, shownAs);
  if (!isObject(json)) throw new UserError(`${shownAs}: expected an object, such as { "sources": ["harness.c"] }`);
  const unknown = Object.keys(json).filter((key) => !Object.hasOwn(READERS, key));
  if (unknown.length > 0) {
    const known = Object.keys(READERS).filter((key) => key !== "$schema");
    throw new UserError(
      `${shownAs}: unknown key${unknown.length > 1 ? "s" : ""} ${unknown.map((key) => JSON.stringify(key)).join(", ")}.\n` +
        `The keys are ${known.join(", ")}. Flags of \`snarl fuzz\` go in "options".`,
    );
  }
  const entries = Object.entries(json).map(([key, value]) => {
    const [expected, read] = READERS[key as keyof Config];
    const parsed = read(value);
    if (parsed === undefined) throw new UserError(`${shownAs}: "${key}" must be ${expected}`);
    return [key, parsed];
  });
  return Object.fromEntries(entries);
}
