import { UserError } from "../model/errors.js";
import { decodeModule } from "../module/codec.js";
import type { TargetModule } from "../module/module.js";
import { cached } from "./cache.js";
import { sourceJob } from "./jobs.js";
import type { Project } from "./project.js";
import { SourceTree } from "./source-tree.js";

export { bundledTargets, resolveProject, sourceProject } from "./project/resolve.js";
export type { BuildFlags, Project } from "./project.js";

/** `onProgress` hears of each slow step, such as "compiling pipe.c", and of nothing on a cache hit. */
export async function build(project: Project, onProgress: (step: string) => void = () => {}): Promise<TargetModule> {
  const tree = new SourceTree(project);
  const jobs = project.sources.map((source) => sourceJob(tree, project, source));
  const recipe = ["module", project.name, project.stubUndefined, jobs, jobs.map(({ path }) => tree.digest(path))];
  try {
    const encoded = await cached(tree, recipe, async () => {
      const { compileAndLink } = await import("./link/index.js");
      return compileAndLink(project, tree, jobs, onProgress);
    });
    return decodeModule(encoded);
  } catch (error) {
    throw error instanceof UserError ? new UserError(tree.forUser(error.message)) : error;
  }
}
