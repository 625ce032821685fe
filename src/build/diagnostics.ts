const MAX_LINES = 80;
const MAX_LINE_LENGTH = 300;

/** The compiler's complaints, fit for a terminal, with a way forward where one is known. */
export function explainErrors(path: string, messages: string, hasKernelTree: boolean): string {
  const lines = messages
    .replace(/\d+ errors? generated\.\n/, "")
    .replace(/^In file included from <built-in>.*\n/gm, "")
    .trimEnd()
    .split("\n")
    .slice(0, MAX_LINES)
    .map((line) => line.slice(0, MAX_LINE_LENGTH).replace(/(?!\t)\p{Cc}/gu, "?"));
  const missing = /error: '([^']+)' file not found/.exec(messages)?.[1];
  if (missing) {
    const linux =
      !hasKernelTree && /^(linux|asm|uapi|trace|net)\//.test(missing) ? ", or give a kernel tree with --linux DIR" : "";
    lines.push(`Name the folder that holds ${missing} with -I DIR${linux}.`);
  }
  if (hasKernelTree && /error: (redefinition|no member|incomplete|use of undeclared)/.test(messages)) {
    lines.push("In a kernel tree this often means that an option is off. Turn one on with -D CONFIG_NAME[=VALUE].");
  }
  return [`cannot compile ${path}:`, ...lines].join("\n");
}
