import { posix } from "node:path";
import { encodeModule } from "../../module/codec.js";
import { assemble, compile, type Job } from "../compile.js";
import type { Project } from "../project.js";
import { modulePath, type SourceTree, TARGET } from "../source-tree.js";
import { asyncify } from "./asyncify.js";
import { describeModule } from "./describe.js";
import { Glue } from "./glue.js";
import { Image } from "./image.js";
import { libraryJobs } from "./library.js";
import { checkLinkable } from "./problems.js";
import { mustBeDefined, SymbolTable } from "./symbols.js";
import { SystemFiles } from "./system-files.js";
import { Tables } from "./tables.js";

/** Compiles the jobs and the parts of the library that they need, and returns the encoded module. */
export async function compileAndLink(
  project: Project,
  tree: SourceTree,
  jobs: readonly Job[],
  onProgress: (step: string) => void,
): Promise<Uint8Array> {
  const symbols = new SymbolTable();
  const library = libraryJobs(tree, project);
  const added = new Set<Job>();
  let reached = symbols.reach();
  for (let wanted = [...jobs]; wanted.length > 0; ) {
    for (const job of wanted) {
      added.add(job);
      symbols.add(await compile(tree, job, () => onProgress(`compiling ${modulePath(job.path)}`)), !jobs.includes(job));
      // The tools run synchronously; this lets a signal or a redraw through between files.
      await new Promise(setImmediate);
    }
    reached = symbols.reach();
    const providers = reached.missing.flatMap(
      ({ reference }) => (!reference.weak && library.get(reference.name)) || [],
    );
    wanted = [...new Set(providers)].filter((job) => !added.has(job));
  }
  const { live, missing } = reached;
  const systemFiles = new SystemFiles(tree, jobs);
  const undefinedUses = project.stubUndefined ? [] : missing.filter(mustBeDefined);
  checkLinkable({ tree, systemFiles, symbols, live, undefinedUses });

  onProgress("linking");
  const tables = new Tables(normalize);
  const glue = new Glue(symbols, tables);
  const image = new Image([
    assemble(glue.text(live, missing), project.name),
    ...symbols.units.map(({ object }) => object),
  ]);
  const info = describeModule(project.name, tree, {
    symbols,
    live,
    tables,
    image,
    countersOffset: glue.countersOffset,
    systemFiles,
  });
  const hasConstructors = symbols.units.some(({ unit }) => unit.constructors.length > 0);
  return encodeModule({ wasm: await asyncify(image.wasm, image.imports, hasConstructors), info });
}

/** One spelling for each file. `..` may lead out of the target's folder, but must not swallow its name. */
function normalize(path: string): string {
  return path.startsWith(`${TARGET}/`) ? `${TARGET}/${modulePath(path)}` : posix.normalize(path);
}
