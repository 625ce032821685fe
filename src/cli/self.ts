import { realpathSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join, relative, resolve } from "node:path";
import { shellWord } from "../export/crash.js";
import { printable } from "../util/printable.js";

// Commands that are printed must work as they stand, in the shell that the user typed this one into.

function realPath(path: string): string | undefined {
  try {
    return realpathSync(path);
  } catch {
    return undefined;
  }
}

/** `npm start` runs in the package's folder, wherever below it the user is. */
function userFolder(): string {
  const { INIT_CWD, npm_package_json: manifest } = process.env;
  return INIT_CWD && manifest && dirname(manifest) === process.cwd() ? INIT_CWD : process.cwd();
}

function fromUser(path: string): string {
  const near = relative(userFolder(), resolve(path));
  const shown = isAbsolute(path) && near.startsWith("..") ? path : near;
  return shellWord(shown.startsWith("-") ? `./${shown}` : shown);
}

function snarlCommand(): string {
  const script = realPath(process.argv[1]) ?? process.argv[1];
  // npm and npx put these on the path for their child alone.
  const searched = (process.env.PATH ?? "").split(delimiter).filter((folder) => !/node_modules.\.bin$/.test(folder));
  if (searched.map((folder) => realPath(join(folder, "snarl"))).find(Boolean) === script) return "snarl";
  for (let folder = userFolder(); folder !== dirname(folder); folder = dirname(folder)) {
    if (realPath(join(folder, "node_modules", ".bin", "snarl")) === script) return "npx snarl";
  }
  return `node ${fromUser(script)}`;
}

export function replayCommand(file: string): string {
  return printable(`${snarlCommand()} replay ${fromUser(file)}`);
}
