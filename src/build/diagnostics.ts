const MAX_LINES = 80;
const MAX_LINE_LENGTH = 300;

export const ASSEMBLY_ADVICE =
  "Snarl cannot run assembly. Give it a C version: under `#ifdef __SNARL__`, or in a header of the same name in a\n" +
  "folder that comes first with -I. The __atomic builtins, snarl_fence() and snarl_yield() replace most of it.";

export const NO_SYSTEM_ADVICE = "Snarl has no processes, files, sockets, signals or longjmp; see docs/pthreads.md.";

const ADVICE: [RegExp, string][] = [
  [/error: .*(in asm|only meant to be used on)/, ASSEMBLY_ADVICE],
  [/error: '(sys|net|netinet|arpa)\/.*' file not found/, NO_SYSTEM_ADVICE],
  [/error: (static assertion failed|.*negative size)/, "Targets are 32-bit: a long and a pointer have 4 bytes."],
];

/** The compiler's complaints, fit for a terminal, with a way forward where one is known. */
export function explainErrors(path: string, messages: string, hasKernelTree: boolean): string {
  const lines = messages
    .replace(/\d+ errors? generated\.\n/, "")
    .replace(/^In file included from <built-in>.*\n/gm, "")
    // A long chain of includes would crowd out the error itself.
    .replace(/^((?:In file included from .*\n){3})(?:In file included from .*\n){2,}/gm, "$1...\n")
    // A header for another processor fails many times over.
    .replace(/(error: .*only meant to be used on.*\n)[\s\S]*/, "$1")
    .trimEnd()
    .split("\n")
    .slice(0, MAX_LINES)
    .map((line) => line.slice(0, MAX_LINE_LENGTH).replace(/(?!\t)\p{Cc}/gu, "?"));
  const missing = /error: '([^']+)' file not found/.exec(messages)?.[1];
  if (missing) {
    const wantsTree = !hasKernelTree && /^(linux|asm|uapi|trace|net)\//.test(missing);
    const other = wantsTree ? ", or give a kernel tree with --linux DIR" : "";
    lines.push(`Name the folder that holds ${missing} with -I DIR${other}.`);
  }
  if (!hasKernelTree) lines.push(...ADVICE.flatMap(([pattern, advice]) => (pattern.test(messages) ? advice : [])));
  else if (/error: (redefinition|no member|incomplete|use of undeclared)/.test(messages)) {
    lines.push("In a kernel tree this often means that an option is off. Turn one on with -D CONFIG_NAME[=VALUE].");
  }
  return [`cannot compile ${path}:`, ...lines].join("\n");
}
