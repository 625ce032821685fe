const VARIABLES = "int *x, int *y, int *z, int *s, int *t";

/** A litmus file whose threads all take x, y, z, s and t. `W(x,1)` and `R(x)` stand for the ONCE forms. */
export function litmusSource(threads: readonly string[], ending: string, initial = ""): string {
  const expand = (code: string): string => code.replace(/\bW\(/g, "WRITE_ONCE(*").replace(/\bR\(/g, "READ_ONCE(*");
  const bodies = threads.map((code, id) => `P${id}(${VARIABLES})\n{\n${expand(code)}\n}`);
  return ["C sample", `{ ${initial} }`, ...bodies, ending, ""].join("\n");
}
