import { FINDING_KINDS, type FindingKind, type Frame } from "../model/finding.js";
import { findingText } from "../report/finding-text.js";
import { type ExportedCrash, replayCommand } from "./crash.js";
import { findingStacks } from "./finding-stacks.js";
import { isAbsolutePath, isBundledFile, sourcePath } from "./source-path.js";
import { VERSION } from "./version.js";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

const RULES: Record<FindingKind, { name: string; text: string; cwe: number }> = {
  "data-race": { name: "DataRace", text: "Conflicting accesses, at least one of them plain, can overlap.", cwe: 362 },
  "lock-order": { name: "LockOrder", text: "Locks are taken in orders that can deadlock.", cwe: 833 },
  deadlock: { name: "Deadlock", text: "Threads wait for each other's locks, or one for its own.", cwe: 833 },
  "lock-misuse": { name: "LockMisuse", text: "A lock or a sleep breaks the rules of its context.", cwe: 667 },
  hang: { name: "Hang", text: "A wake-up is lost, a sleep cannot end, or threads spin for ever.", cwe: 691 },
  memory: { name: "MemoryError", text: "Memory is used after it is freed or out of bounds, or code traps.", cwe: 119 },
  assertion: { name: "Assertion", text: "One of the target's own checks failed.", cwe: 617 },
};

function rule(kind: FindingKind): object {
  const { name, text, cwe } = RULES[kind];
  return {
    id: kind,
    name,
    shortDescription: { text },
    fullDescription: { text },
    help: { text: `${text} Run \`snarl replay CRASH --trace\` on the saved crash to see how.` },
    defaultConfiguration: { level: "error" },
    properties: { tags: ["concurrency", `external/cwe/cwe-${cwe}`] },
  };
}

/** In a SARIF message, brackets make links and braces make placeholders. */
function message(text: string): { text: string } {
  return { text: text.replace(/\[([^[\]]*)\]\(/g, "\\[$1\\](").replace(/[{}]/g, "$&$&") };
}

function artifact(file: string, sourceRoot: string): object {
  const path = sourcePath(file, sourceRoot);
  const uri = Buffer.from(path).toString().split("/").map(encodeURIComponent).join("/");
  if (!isAbsolutePath(path)) return { uri, uriBaseId: "%SRCROOT%" };
  return { uri: `file://${uri.replace(/^([A-Za-z])%3A/, "/$1:")}` };
}

function location({ function: name, file, line, column }: Frame, sourceRoot: string): object {
  const logicalLocations = [{ name, kind: "function" }];
  if (file === "" || isBundledFile(file)) return { logicalLocations };
  const region = line > 0 ? { startLine: line, startColumn: column > 0 ? column : undefined } : undefined;
  return { physicalLocation: { artifactLocation: artifact(file, sourceRoot), region }, logicalLocations };
}

function result(crash: ExportedCrash, sourceRoot: string): object {
  const { id, finding, hits, file, suppressed } = crash;
  const stacks = findingStacks(finding);
  const place = finding.place ?? stacks[0]?.place;
  const report = findingText(finding, { color: false }).trimEnd();
  return {
    ruleId: finding.kind,
    ruleIndex: FINDING_KINDS.indexOf(finding.kind),
    level: finding.evidence === "witnessed" ? "error" : "warning",
    message: message(`${finding.title}\n\n${report}\n\nTo replay it: ${replayCommand(crash)}`),
    locations: place ? [location(place, sourceRoot)] : [],
    relatedLocations: stacks.map((stack, index) => ({
      id: index + 1,
      ...location(stack.place, sourceRoot),
      message: message(stack.label),
    })),
    stacks: stacks.map(({ label, frames }, index) => ({
      message: message(label),
      frames: frames.map((frame) => ({ location: location(frame, sourceRoot) })),
      // The schema wants stacks to differ, and two threads can stand in the same place.
      properties: { relatedLocation: index + 1 },
    })),
    partialFingerprints: { "snarlCrashId/v1": id },
    occurrenceCount: hits ? hits : undefined,
    suppressions: suppressed ? [{ kind: "external" }] : [],
    properties: { id, title: finding.title, evidence: finding.evidence, crashFile: file || undefined },
  };
}

/** SARIF 2.1.0. `sourceRoot` is the target's folder as seen from the root of the repository. */
export function sarifText(crashes: readonly ExportedCrash[], sourceRoot = ""): string {
  const run = {
    tool: { driver: { name: "Snarl", semanticVersion: VERSION, rules: FINDING_KINDS.map(rule) } },
    results: crashes.map((crash) => result(crash, sourceRoot)),
  };
  return `${JSON.stringify({ $schema: SCHEMA, version: "2.1.0", runs: [run] }, undefined, 2)}\n`;
}
