#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { VERSION } from "../export/version.js";
import { redactUrl } from "../hub/address.js";
import { UserError } from "../model/errors.js";
import { registerExport } from "./export.js";
import { EXIT_ERROR } from "./flags.js";
import { registerFuzz } from "./fuzz.js";
import { registerInit } from "./init.js";
import { registerInspect } from "./inspect.js";
import { registerLitmus } from "./litmus.js";
import { registerServe } from "./serve.js";
import { colorsFor, printableLines } from "./terminal.js";
import { registerTriage } from "./triage.js";

/** Each command loads what it needs when it runs, so that none pays for the others. */
const COMMANDS = [
  registerInit,
  registerFuzz,
  registerTriage,
  registerInspect,
  registerLitmus,
  registerServe,
  registerExport,
];

/** Messages repeat what was typed, and a URL in the wrong place may hold a secret. */
function withoutSecrets(message: string): string {
  const urls = process.argv.filter((word) => /:\/\/.*@/s.test(word));
  return printableLines(urls.reduce((text, word) => text.replaceAll(word, () => redactUrl(word)), message));
}

function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_ERROR;
  const { red } = colorsFor(process.stderr);
  if (error instanceof UserError) {
    process.stderr.write(`${red("error:")} ${withoutSecrets(error.message)}\n`);
    return EXIT_ERROR;
  }
  const detail = error instanceof Error ? (error.stack ?? error.message) : String(error);
  process.stderr.write(`${red("internal error:")} please report this bug in Snarl.\n${withoutSecrets(detail)}\n`);
  return 1;
}

// A reader that has seen enough, as `head` does, is no error. A full disk behind a redirection is.
process.stderr.on("error", () => {});
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE" || error.code === "EIO") return;
  process.exit(explain(new UserError(`cannot write to standard output: ${error.message}`)));
});

const program = new Command("snarl")
  .description("A coverage-guided concurrency fuzzer for kernel and systems C")
  .version(VERSION)
  .configureOutput({ outputError: (message, write) => write(withoutSecrets(message)) })
  .exitOverride();
for (const register of COMMANDS) register(program);
try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = explain(error);
}
