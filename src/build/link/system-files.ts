import type { Job } from "../compile.js";
import { INCLUDE } from "../jobs.js";
import { isSystemFile, LINUX, type SourceTree, TARGET } from "../source-tree.js";

/** How a user's own port says that it is one. */
const PORT_MARK = /^#\s*define\s+SNARL_PORT\b/m;

/** The files whose functions never name a bug, since their callers are to blame. */
export class SystemFiles {
  private readonly underTest: Set<string>;

  /**
   * Some of Linux lives in headers. One that the user's own files include is code under test, unless it is among the
   * primitives that Snarl too has a header for.
   */
  constructor(
    private readonly tree: SourceTree,
    jobs: readonly Job[],
  ) {
    const own = tree.hasKernelTree ? jobs.filter(({ path }) => path.startsWith(TARGET)) : [];
    const included = own.flatMap(({ path }) => [...(tree.text(path)?.matchAll(/^\s*#\s*include\s*<(.+)>/gm) ?? [])]);
    this.underTest = new Set(
      included.flatMap(([, name]) => (tree.read(`${INCLUDE}/${name}`) ? [] : `${LINUX}/include/${name}`)),
    );
  }

  has(path: string): boolean {
    if (isSystemFile(path)) return !this.underTest.has(path);
    return PORT_MARK.test(this.tree.text(path) ?? "");
  }
}
