import { threadsOf } from "../model/detector-detail.js";
import { UserError } from "../model/errors.js";
import { FINDING_KINDS, type Finding, type FindingKind, type Frame } from "../model/finding.js";

/** One `type:pattern` line, as in ThreadSanitizer. */
export interface Suppression {
  type: string;
  pattern: string;
}

/** ThreadSanitizer's types, then each kind under its own name. Its last three have no reports here. */
const KINDS_BY_TYPE = new Map<string, readonly FindingKind[]>([
  ...FINDING_KINDS.map((kind): [string, FindingKind[]] => [kind, [kind]]),
  ["race", ["data-race"]],
  ["race_top", ["data-race"]],
  ["deadlock", ["lock-order", "deadlock"]],
  ["mutex", ["lock-misuse"]],
  ["thread", []],
  ["signal", []],
  ["called_from_lib", []],
]);

export function parseSuppressions(text: string, file: string): Suppression[] {
  return text.split(/\r\n|\r|\n/).flatMap((raw, index) => {
    const line = raw.replace(/(^|\s)#.*/s, "").trim();
    if (line === "") return [];
    const refuse = (why: string): never => {
      throw new UserError(`${file}:${index + 1}: ${why}`);
    };
    const colon = line.indexOf(":");
    if (colon < 0) refuse(`expected type:pattern, such as race:update_stats, but found ${quote(line)}`);
    const type = line.slice(0, colon).trim().toLowerCase();
    const pattern = line.slice(colon + 1).trim();
    if (!KINDS_BY_TYPE.has(type))
      refuse(`unknown suppression type ${quote(type)}; use ${[...KINDS_BY_TYPE.keys()].join(", ")}`);
    if (pattern === "") refuse(`${type}: has no pattern; write ${type}:* to suppress them all`);
    return [{ type, pattern }];
  });
}

export function isSuppressed(finding: Finding, suppressions: readonly Suppression[]): boolean {
  return suppressions.some(
    ({ type, pattern }) =>
      KINDS_BY_TYPE.get(type)?.includes(finding.kind) &&
      (pattern === "*" || namesIn(finding, type === "race_top").some((name) => matches(pattern, name))),
  );
}

const quote = (text: string): string => JSON.stringify(text.slice(0, 60)).replace(/\p{Cc}/gu, "?");

/** The functions, files, variables and locks that a pattern may name. */
function namesIn(finding: Finding, topOnly: boolean): string[] {
  const top = (stack: Frame[]): Frame[] => stack.slice(0, stack.findIndex((frame) => !frame.helper) + 1 || 1);
  const frames = threadsOf(finding).flatMap(({ stack }) => (topOnly ? top(stack) : stack));
  const names: string[] = [];
  const { detail } = finding;
  if (!topOnly && (detail.type === "race" || detail.type === "heap"))
    names.push(detail.object.name, detail.object.member);
  if (detail.type === "lock-misuse") {
    names.push(detail.subject);
    frames.push(...detail.heldAt);
  }
  if (detail.type === "lock-cycle") {
    names.push(...detail.edges.map((edge) => edge.from));
    frames.push(...detail.edges.flatMap((edge) => edge.heldAt));
  }
  return [...names, ...frames.flatMap((frame) => [frame.function, frame.file])].filter((name) => name !== "");
}

/** A pattern matches anywhere in a name; `*` is any text, `^` the start and `$` the end. */
function matches(pattern: string, name: string): boolean {
  const atStart = pattern.startsWith("^");
  const atEnd = pattern.endsWith("$");
  const parts = pattern.slice(Number(atStart), pattern.length - Number(atEnd)).split("*");
  let position = 0;
  for (const [i, part] of parts.entries()) {
    const found = atEnd && i === parts.length - 1 ? name.length - part.length : name.indexOf(part, position);
    if (found < position || !name.startsWith(part, found) || (atStart && i === 0 && found > 0)) return false;
    position = found + part.length;
  }
  return true;
}
