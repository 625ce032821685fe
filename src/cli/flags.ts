import { type Command, Option } from "commander";
import type { BuildFlags } from "../build/index.js";
import type { HubOptions } from "../hub/types.js";
import { integer, path, repeated } from "./values.js";

// Flags that several commands share.

/** libFuzzer's. */
const EXIT_BUG = 77;
export const EXIT_ERROR = 2;

export interface BuildFlagValues {
  I?: string[];
  D?: string[];
  O?: string;
  linux?: string;
  stubUndefined?: boolean;
  compileCommands?: string;
}

export function addBuildFlags(command: Command): Command {
  return command
    .optionsGroup("Building:")
    .option("-I <dir>", "search this folder for headers", repeated)
    .option("-D <name[=value]>", "define a macro", repeated)
    .option("-O <level>", "optimisation: 0, 1, 2, 3, s or z (default: 1)")
    .option("--linux <dir>", "compile against this Linux tree's own headers", path)
    .option("--compile-commands <file>", "take each file's flags from a compile_commands.json", path)
    .option("--stub-undefined", "turn undefined functions into stubs that fail when they are reached");
}

export function buildFlagsOf({ I, D, O, linux, stubUndefined, compileCommands }: BuildFlagValues): BuildFlags {
  return { includes: I, defines: D, optimization: O, linux, stubUndefined, compileCommands };
}

export interface HubFlagValues {
  hub?: string;
  campaign?: string;
  nodeName?: string;
  hubTokenFile?: string;
  hubCreds?: string;
  hubCa?: string;
  hubCert?: string;
  hubKey?: string;
}

export function addHubFlags(command: Command, purpose: string): Command {
  return command
    .optionsGroup("Many machines:")
    .option("--hub <url>", `nats://HOST:PORT: ${purpose}`)
    .option("--campaign <name>", "the campaign's name on the hub (default: the target's)")
    .option("--hub-token-file <file>", "the hub's token (or set SNARL_HUB_TOKEN)", path)
    .option("--hub-creds <file>", "a NATS credentials file", path)
    .option("--hub-ca <file>", "trust this certificate authority, and require TLS", path)
    .option("--hub-cert <file>", "this node's TLS certificate", path)
    .option("--hub-key <file>", "its private key", path);
}

export function hubOptionsOf(flags: HubFlagValues): HubOptions | undefined {
  if (flags.hub === undefined) return undefined;
  const { hub: url, campaign, nodeName, hubTokenFile: tokenFile, hubCreds: credsFile } = flags;
  return {
    url,
    campaign,
    nodeName,
    tokenFile,
    credsFile,
    caFile: flags.hubCa,
    certFile: flags.hubCert,
    keyFile: flags.hubKey,
  };
}

export function databaseOption(): Option {
  return new Option("--db <file>", "the campaign's database (default: the only one in corpus/)").argParser(path);
}

export function errorExitcodeOption(): Option {
  const option = new Option("--error-exitcode <n>", "the exit code when there is a bug");
  return option.argParser(integer({ min: 0, max: 255 })).default(EXIT_BUG);
}
