import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { sarifText } from "../../src/export/index.js";
import type { Finding } from "../../src/model/finding.js";
import { assertion, frame, race } from "./fixtures.js";
import { sarifErrors } from "./sarif-schema.js";

function resultOf(finding: Finding, sourceRoot = "") {
  const log = JSON.parse(
    sarifText([{ id: "3f9a1c2e", finding, hits: 4, file: "my crashes/3f9a1c2e.json" }], sourceRoot),
  );
  expect(sarifErrors(log)).toEqual([]);
  return log.runs[0].results[0];
}

describe("SARIF", () => {
  it("is valid with no results, and the schema notices a wrong log", () => {
    const log = JSON.parse(sarifText([]));
    expect(sarifErrors(log)).toEqual([]);
    expect(log.runs[0].results).toEqual([]);
    log.runs[0].results.push({ level: "fatal" });
    expect(sarifErrors(log)).not.toEqual([]);
  });

  it("gives both sides of a race, in the target's own code", () => {
    const write = [frame("memcpy", "<snarl>/lib/string.c"), frame("pipe_write", "pipe.c", 40)];
    const result = resultOf(race(write, [frame("pipe_read", "pipe.c", 21)]), "src/ipc");
    expect(result).toMatchObject({ ruleId: "data-race", level: "error", occurrenceCount: 4 });
    expect(result.partialFingerprints).toEqual({ "snarlCrashId/v1": "3f9a1c2e" });
    expect(result.locations[0].physicalLocation).toEqual({
      artifactLocation: { uri: "src/ipc/pipe.c", uriBaseId: "%SRCROOT%" },
      region: { startLine: 40, startColumn: 3 },
    });
    expect(result.relatedLocations).toMatchObject([
      { message: { text: "task 0 writes pipe.head" }, physicalLocation: { region: { startLine: 40 } } },
      { message: { text: "task 1 reads pipe.head" }, physicalLocation: { region: { startLine: 21 } } },
    ]);
    expect(result.stacks[0].frames[0].location).toEqual({ logicalLocations: [{ name: "memcpy", kind: "function" }] });
    expect(result.message.text).toContain("snarl replay 'my crashes/3f9a1c2e.json'");
  });

  it("labels a prediction as a warning, and marks a suppressed bug", () => {
    const finding: Finding = { ...assertion("x", frame("f")), evidence: "predicted" };
    const log = JSON.parse(sarifText([{ id: "1", finding, suppressed: true }]));
    expect(sarifErrors(log)).toEqual([]);
    expect(log.runs[0].results[0]).toMatchObject({ level: "warning", suppressions: [{ kind: "external" }] });
  });

  it.each([
    ["café #1.c", "caf%C3%A9%20%231.c"],
    ["../lib/a:b.c", "lib/a%3Ab.c"],
    ["/usr/src/x y.c", "file:///usr/src/x%20y.c"],
    ["C:\\work\\x.c", "file:///C:/work/x.c"],
  ])("writes %s as a URI", (file, uri) => {
    const root = file.startsWith("..") ? "src" : "";
    expect(resultOf(assertion("x", frame("f", file)), root).locations[0].physicalLocation.artifactLocation.uri).toBe(
      uri,
    );
  });

  it("keeps the target's text from becoming a link or a placeholder", () => {
    expect(resultOf(assertion("ops[1](x) == {0}", frame("f"))).message.text).toContain("ops\\[1\\](x) == {{0}}");
  });

  it("is valid whatever the text, the file name and the line", () => {
    const text = fc.string({ unit: "binary" });
    const valid = fc.property(text, text, fc.nat(2), (message, file, line) => {
      resultOf(assertion(message, frame("f", file, line)));
    });
    fc.assert(valid, { seed: 1, numRuns: 100 });
  });
});
