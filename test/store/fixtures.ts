import { readdirSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../../src/util/paths.js";

function filesIn(folder: string, pattern: RegExp): string[] {
  const names = readdirSync(join(PACKAGE_ROOT, folder)).filter((name) => pattern.test(name));
  return names.sort().map((name) => join(PACKAGE_ROOT, folder, name));
}

// Written by past releases. Add one for each new version of a format; never make one again.
export const DATABASES: string[] = filesIn("test/fixtures", /^campaign-v\d+\.db$/);
export const EXAMPLES: string[] = filesIn("crashes/examples", /\.json$/);
