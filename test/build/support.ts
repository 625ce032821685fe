import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build, resolveProject } from "../../src/build/index.js";
import { testFolder } from "../support/cli.js";
import { runMany } from "../support/machine.js";

/** Writes files, by their paths, into `folder`. An object that is no buffer is written as JSON. */
export function writeFiles(files, folder = testFolder()) {
  for (const [name, contents] of Object.entries(files)) {
    const isJson = typeof contents === "object" && !Buffer.isBuffer(contents);
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), isJson ? JSON.stringify(contents) : contents);
  }
  return folder;
}

export async function buildFolder(folder, flags = {}) {
  const steps = [];
  const module = await build(resolveProject([folder], flags), (step) => steps.push(step));
  return { module, steps };
}

/** The titles of what one run of a program's `main` finds. */
export function titles(module) {
  return runMany(module, "", { runs: 1 }).map(({ title }) => title);
}

/** The message of the user's error that `action` ends in, with `folder` left out of its paths. */
export async function refusal(folder, action) {
  try {
    await action();
  } catch (error) {
    if (error.name !== "UserError") throw error;
    return error.message.replaceAll(`${folder}/`, "");
  }
  throw new Error("it was not refused");
}
