import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { makeFolder, snarl } from "../support/cli.js";
import { type Campaign, DB, FILE, lineOf, runCampaign } from "../web/campaign.js";
import { sarifErrors } from "./sarif-schema.js";

describe("snarl export", () => {
  let cwd: string;
  let campaign: Campaign;

  beforeAll(async () => {
    cwd = makeFolder();
    campaign = await runCampaign(cwd);
  });

  afterAll(() => rmSync(cwd, { recursive: true, force: true }));

  async function exported(format: string, ...flags: string[]): Promise<string> {
    const { code, stdout, stderr } = await snarl(["export", format, "--db", DB, ...flags], { cwd });
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
    return stdout;
  }

  it("writes valid SARIF whose paths lead from the working folder to the source", async () => {
    const log = JSON.parse(await exported("sarif"));
    expect(sarifErrors(log)).toEqual([]);
    const { results } = log.runs[0];
    expect(results).toMatchObject(
      campaign.result.crashes.map(({ id, kind }) => ({ ruleId: kind, properties: { id } })),
    );
    for (const { ruleId, locations } of results) {
      const { artifactLocation, region } = locations[0].physicalLocation;
      expect(existsSync(join(cwd, decodeURIComponent(artifactLocation.uri)))).toBe(true);
      if (ruleId === "data-race") expect(region.startLine).toBe(lineOf("count++"));
    }
  });

  it("writes JUnit to a file in a new folder", async () => {
    expect(await exported("junit", "-o", "reports/snarl.xml")).toBe("");
    const xml = readFileSync(join(cwd, "reports/snarl.xml"), "utf8");
    expect(xml.match(/<failure /g)).toHaveLength(campaign.result.crashes.length);
    expect(xml).not.toMatch(/<script|<img/);
  });

  it("writes lcov for every line with code in the target's own files", async () => {
    const lines = (await exported("lcov", "--source-root", "lib")).split("\n");
    expect(lines.filter((line) => line.startsWith("SF:"))).toEqual([`SF:lib/${FILE}`]);
    const counts = { "count++": 1, "total++": 1, "mutex_unlock(&leaf)": 1, unreachable: 0, "return READ_ONCE": 0 };
    for (const [text, count] of Object.entries(counts)) expect(lines).toContain(`DA:${lineOf(text)},${count}`);
    expect(lines).toEqual(expect.arrayContaining(["FNDA:1,sys_bump", "FNDA:0,unused", "FNF:5", "FNH:4"]));
    expect(lines).toContain(`LH:${lines.filter((line) => /^DA:\d+,1$/.test(line)).length}`);
  });

  it("writes every edge of the lock graph", async () => {
    expect((await exported("dot")).match(/ -> /g)).toHaveLength(campaign.result.lock_edges);
  });

  it("writes AFL++'s keys with the campaign's figures", async () => {
    const lines = (await exported("fuzzer_stats")).trimEnd().split("\n");
    const { execs_done, corpus_count, edges_found, crashes } = campaign.result;
    const values = Object.fromEntries(lines.map((line) => [line.slice(0, 18).trim(), Number(line.slice(20))]));
    expect(values).toMatchObject({
      execs_done,
      corpus_count,
      edges_found,
      saved_crashes: crashes.length,
      saved_hangs: 0,
    });
    expect(Math.abs(values.last_update - Date.now() / 1000)).toBeLessThan(3600);
  });

  it.each([
    [["html", "--db", DB], "sarif, junit, lcov, dot, fuzzer_stats"],
    [["sarif", "--db", "none.db"], "none.db: no such file"],
    [["sarif", "--db", DB, "-o", DB], "will not be overwritten"],
    [["sarif", "--db", DB, "-o", "src"], "src: is a folder"],
  ])("exits 2 on %j", async (flags, cause) => {
    const { code, stderr } = await snarl(["export", ...flags], { cwd });
    expect(code).toBe(2);
    expect(stderr).toContain(cause);
  });
});
