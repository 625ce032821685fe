import type { TargetModule } from "../module/module.js";
import type { BuildFlags, Project } from "./project.js";

export type { BuildFlags, Project } from "./project.js";

export declare function resolveProject(targets: readonly string[], flags?: BuildFlags): Project;
/** A project of one C text that is not on disk. Many can be built in one process, on one load of the toolchain. */
export declare function sourceProject(name: string, text: string, flags?: BuildFlags): Project;
/** The names of the bundled targets. */
export declare function bundledTargets(): string[];
/** `onProgress` hears of each slow step, such as "compiling pipe.c", and of nothing on a cache hit. */
export declare function build(project: Project, onProgress?: (step: string) => void): Promise<TargetModule>;
