import { UserError } from "../model/errors.js";
import { STRATEGY_NAMES } from "../model/options.js";
import type { Program } from "../model/program.js";
import type { TargetModule } from "../module/module.js";
import { formatProgram, parseProgram, type Syscalls } from "../program/index.js";
import {
  type Answer,
  type Hold,
  MAX_WISHES,
  NONE,
  type Schedule,
  type Wish,
  withWishes,
} from "../schedule/schedule.js";
import { Choice } from "../schedule/scheduler.js";

/** With the module and the run options, all that an execution depends on. */
export interface Input {
  program: Program;
  schedule: Schedule;
}

const VERSION = 1;
const BUILD_DIGITS = 16;
const MAX_NUMBER = 0x1fffffff;
const MAX_INTERRUPTS = 256;

interface StoredInput {
  version: number;
  /** Wishes name sites, which only this build has. */
  build: string;
  program: string;
  schedule: Schedule;
}

// Checked by hand, because every worker loads this file and a schema library would double its start-up.
type Check = (value: unknown) => boolean;
const between =
  (min: number, max: number): Check =>
  (value) =>
    Number.isInteger(value) && (value as number) >= min && (value as number) <= max;
const among =
  (...values: unknown[]): Check =>
  (value) =>
    values.includes(value);
const string: Check = (value) => typeof value === "string";
const [count, index, flag] = [between(0, MAX_NUMBER), between(NONE, MAX_NUMBER), among(true, false)];

function shaped<Shape>(checks: Record<keyof Shape, Check>): Check {
  const fields = Object.entries<Check>(checks);
  return (value) =>
    value instanceof Object &&
    Object.keys(value).length === fields.length &&
    fields.every(([name, check]) => check((value as Record<string, unknown>)[name]));
}

const isHold = shaped<Hold>({
  kind: among("hold"),
  site: index,
  skip: count,
  after: index,
  all: flag,
  runner: index,
  raises: flag,
  displaces: flag,
  until: index,
  visits: count,
  resumes: flag,
  patience: count,
});

const isAnswer = shaped<Answer>({
  kind: among("answer"),
  choice: between(Choice.Read, Choice.Value),
  site: index,
  skip: count,
  all: flag,
  answer: count,
});

const isStoredInput = shaped<StoredInput>({
  version: among(VERSION),
  build: string,
  program: string,
  schedule: shaped<Schedule>({
    strategy: among(...STRATEGY_NAMES),
    seed: between(-(2 ** 31), 2 ** 31 - 1),
    length: count,
    order: among("shuffled", "newest", "oldest"),
    switchOdds: count,
    reorderOdds: count,
    upsetOdds: count,
    interrupts: between(0, MAX_INTERRUPTS),
    wishes: (list) =>
      Array.isArray(list) && list.length <= MAX_WISHES && list.every((wish) => isHold(wish) || isAnswer(wish)),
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
  return { program, schedule: withWishes(stored.schedule, wishes) };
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

function readStored(text: string): StoredInput | undefined {
  try {
    const stored = JSON.parse(text);
    return isStoredInput(stored) ? stored : undefined;
  } catch {
    return undefined;
  }
}
