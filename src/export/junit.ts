import type { Finding } from "../model/finding.js";
import { findingText } from "../report/finding-text.js";
import { type ExportedCrash, replayCommand } from "./crash.js";

/** One bug that was looked for, or one target that was fuzzed. */
export interface JunitCase {
  name: string;
  seconds?: number;
  /** The bug that makes the case fail. */
  finding?: Finding;
  /** Why the case could not be run at all. */
  error?: string;
  /** Why the case does not count, such as a suppression. */
  skipped?: string;
  /** More for the reader, such as the command that replays the bug. */
  output?: string;
}

/** The case of a bug that was found. Its name holds the id, so a CI server follows it from run to run. */
export function crashCase(crash: ExportedCrash): JunitCase {
  const { id, finding, suppressed } = crash;
  const skipped = suppressed ? "suppressed" : undefined;
  return { name: `${finding.title} (${id})`, finding, skipped, output: replayCommand(crash) };
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** XML 1.0 cannot hold most control characters or a lone surrogate, not even as a reference. */
const NOT_XML = /[^\t\n\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function escapeXml(text: string): string {
  return text.replace(NOT_XML, "\ufffd").replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}="${escapeXml(String(value))}"`)
    .join("");
}

function verdictOf(each: JunitCase): "error" | "skipped" | "failure" | undefined {
  if (each.error !== undefined) return "error";
  if (each.skipped !== undefined) return "skipped";
  return each.finding && "failure";
}

function caseLines(suite: string, each: JunitCase): string[] {
  const { name, finding, output } = each;
  const place = { file: finding?.place?.file, line: finding?.place?.line };
  const time = (each.seconds ?? 0).toFixed(3);
  const lines = [`    <testcase${attributes({ name, classname: suite, ...place, time })}>`];
  const verdict = verdictOf(each);
  if (verdict === "failure" && finding) {
    const report = escapeXml(findingText(finding, { color: false }));
    lines.push(`      <failure${attributes({ type: finding.kind, message: finding.title })}>${report}</failure>`);
  } else if (verdict) {
    lines.push(`      <${verdict}${attributes({ message: each.error ?? each.skipped })}/>`);
  }
  if (output) lines.push(`      <system-out>${escapeXml(output)}</system-out>`);
  return [...lines, "    </testcase>"];
}

/** JUnit XML with one suite. With no cases it holds one that passes, as CI servers reject an empty report. */
export function junitText(suite: string, given: readonly JunitCase[]): string {
  const cases = given.length > 0 ? given : [{ name: "no bug found" }];
  const count = (verdict: string): number => cases.filter((each) => verdictOf(each) === verdict).length;
  const time = cases.reduce((sum, each) => sum + (each.seconds ?? 0), 0).toFixed(3);
  const totals = { tests: cases.length, failures: count("failure"), errors: count("error"), time };
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: "snarl", ...totals })}>`,
    `  <testsuite${attributes({ name: suite, ...totals, skipped: count("skipped") })}>`,
    ...cases.flatMap((each) => caseLines(suite, each)),
    "  </testsuite>",
    "</testsuites>",
    "",
  ].join("\n");
}
