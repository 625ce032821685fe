import { z } from "zod";
import { UserError } from "../model/errors.js";
import { STRATEGY_NAMES } from "../model/options.js";
import type { Program } from "../model/program.js";
import type { TargetModule } from "../module/module.js";
import { formatProgram, parseProgram, type Syscalls } from "../program/index.js";
import { MAX_WISHES, NONE, type Schedule, type Wish } from "../schedule/schedule.js";
import { Choice } from "../schedule/scheduler.js";

/** With the module and the run options, all that an execution depends on. */
export interface Input {
  program: Program;
  schedule: Schedule;
}

const VERSION = 1;
const BUILD_DIGITS = 16;
const count = z.int().min(0).max(0x1fffffff);
const index = z.int().min(NONE).max(0x1fffffff);

const WISH = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("hold"),
    site: index,
    skip: count,
    after: index,
    all: z.boolean(),
    runner: index,
    raises: z.boolean(),
    displaces: z.boolean(),
    until: index,
    visits: count,
    resumes: z.boolean(),
    patience: count,
  }),
  z.object({
    kind: z.literal("answer"),
    choice: z.enum(Choice),
    site: index,
    skip: count,
    all: z.boolean(),
    answer: count,
  }),
]);

const STORED_INPUT = z.object({
  version: z.literal(VERSION),
  /** Wishes name sites, which only this build has. */
  build: z.string(),
  program: z.string(),
  schedule: z.object({
    strategy: z.enum(STRATEGY_NAMES),
    seed: z.int32(),
    length: count,
    order: z.enum(["shuffled", "newest", "oldest"]),
    switchOdds: count,
    reorderOdds: count,
    upsetOdds: count,
    interrupts: count.max(256),
    wishes: z.array(WISH).max(MAX_WISHES),
  }),
});

export function encodeInput({ program, schedule }: Input, module: TargetModule, syscalls: Syscalls): string {
  const build = schedule.wishes.length > 0 ? module.hash.slice(0, BUILD_DIGITS) : "";
  return JSON.stringify({ version: VERSION, build, program: formatProgram(program, syscalls), schedule });
}

/** Reads an input of any build and from anyone, keeping what still has a meaning. Nothing if it is malformed. */
export function decodeInput(text: string, module: TargetModule, syscalls: Syscalls): Input | undefined {
  const stored = readStored(text);
  const program = stored && readProgram(stored.program, syscalls);
  if (!stored || !program) return undefined;
  const sites = (wish: Wish): number[] => (wish.kind === "hold" ? [wish.site, wish.after, wish.until] : [wish.site]);
  const fits = (wish: Wish): boolean => sites(wish).every((site) => site < module.info.sites.length);
  const wishes = stored.build === module.hash.slice(0, BUILD_DIGITS) ? stored.schedule.wishes.filter(fits) : [];
  return { program, schedule: { ...stored.schedule, wishes } };
}

/** The program text inside a `CorpusEntry.input`, or nothing if it is malformed. */
export function programOfInput(input: string): string | undefined {
  return readStored(input)?.program;
}

/** A program of any build, without the calls that are gone. Nothing if it is malformed. */
export function readProgram(text: string, syscalls: Syscalls): Program | undefined {
  try {
    return parseProgram(text, syscalls, { dropUnknown: true });
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

function readStored(text: string): z.infer<typeof STORED_INPUT> | undefined {
  try {
    return STORED_INPUT.safeParse(JSON.parse(text)).data;
  } catch {
    return undefined;
  }
}
