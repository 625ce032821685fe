export const OPTIMIZATION_LEVELS = ["0", "1", "2", "3", "s", "z"] as const;
export type Optimization = (typeof OPTIMIZATION_LEVELS)[number];

/** What the command line says about a build. It wins over `snarl.json`. */
export interface BuildFlags {
  /** `-I` */
  includes?: readonly string[];
  /** `-D`, each `NAME` or `NAME=VALUE`. */
  defines?: readonly string[];
  /** `-O` */
  optimization?: string | number;
  /** `--linux DIR` */
  linux?: string;
  /** `--stub-undefined` */
  stubUndefined?: boolean;
  /** `--compile-commands FILE` */
  compileCommands?: string;
}

/** How one file is preprocessed. Paths are absolute. */
export interface SourceFlags {
  includes: string[];
  /** Files read before the source, as with `-include`. */
  preludes: string[];
  /** Other arguments of the compiler, such as `-DX=1`, `-UX` and `-std=c99`. */
  arguments: string[];
}

export interface Source extends SourceFlags {
  path: string;
  /** For a source that is not on disk. */
  text?: string;
}

/** A target, with every path absolute and known to exist. */
export interface Project {
  /** Safe as a file name. */
  name: string;
  /** The folder that the module's file names are relative to. */
  root: string;
  sources: Source[];
  optimization: Optimization;
  linux?: string;
  stubUndefined: boolean;
  /** Suppression files. */
  suppressions: string[];
  /** Seed programs, or folders of them. */
  seeds: string[];
  /** Defaults for `snarl fuzz`, by long flag without its dashes, such as `{ "max-steps": 1000 }`. Not checked here. */
  options: Record<string, string | number | boolean | string[]>;
  /** The `snarl.json` that was read, if any. */
  configFile?: string;
}
