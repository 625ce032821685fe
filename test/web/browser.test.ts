import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { type Dashboard, startDashboard } from "../../src/web/index.js";
import { eventually, makeFolder, snarlJson, startSnarl, testFolder } from "../support/cli.js";
import { type Campaign, DB, FILE, FUZZ_ARGUMENTS, lineOf, MARKUP, runCampaign, writeTarget } from "./campaign.js";
import { CHROMIUM, launchChromium } from "./chromium.js";

describe.skipIf(!CHROMIUM)("the dashboard in Chromium", () => {
  let folder: string;
  let campaign: Campaign;
  let dashboard: Dashboard;
  let browser: Browser;

  beforeAll(async () => {
    folder = makeFolder();
    [campaign, browser] = await Promise.all([runCampaign(folder), launchChromium()]);
    dashboard = await startDashboard({ db: join(folder, DB), port: 0 });
  });

  afterAll(async () => {
    await Promise.all([browser?.close(), dashboard?.close()]);
    rmSync(folder, { recursive: true, force: true });
  });

  async function open(path: string, options: BrowserContextOptions = {}): Promise<Page> {
    const page = await browser.newPage({ ...options, baseURL: dashboard.url });
    onTestFinished(() => page.close());
    page.setDefaultTimeout(120_000);
    await page.goto(path);
    return page;
  }

  function everyPage(): string[] {
    const file = new URLSearchParams({ file: FILE });
    const { id } = campaign.assertion;
    const crashes = [
      ...campaign.result.crashes.map((crash) => `/crashes/${crash.id}`),
      `/crashes/${id}/timeline`,
      `/crashes/${id}/source?${file}`,
    ];
    return ["/", "/crashes", "/locks", "/coverage", `/source?${file}`, "/corpus", "/yield", "/fleet", ...crashes];
  }

  it("runs nothing of the target's, loads nothing from elsewhere and fits a phone, on every page", async () => {
    const page = await open("/", { viewport: { width: 390, height: 800 } });
    const complaints: string[] = [];
    page.on("dialog", (dialog) => complaints.push(`dialog ${dialog.message()}`));
    page.on("console", (message) => complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("request", (request) => request.url().startsWith(dashboard.url) || complaints.push(request.url()));
    for (const path of everyPage()) {
      expect((await page.goto(path))?.status(), path).toBe(200);
      expect(await page.locator("main :is(img, script), .source b").count(), path).toBe(0);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), path).toBe(390);
      expect(await page.locator("main").innerText(), path).not.toMatch(/undefined|NaN|\[object/);
    }
    expect(complaints).toEqual([]);
  });

  it("shows markup in an assertion and in a file's name as text", async () => {
    const page = await open(`/crashes/${campaign.assertion.id}`);
    expect(await page.locator("h1").textContent()).toBe(campaign.assertion.title);
    expect(await page.locator("#report").innerText()).toContain(MARKUP);
    expect(await page.locator(".stack").innerText()).toContain(`${FILE}:${lineOf("snarl_assert")}`);
  });

  it("leads from the overview to a race, its timeline and its line of source, with scripts off", async () => {
    const page = await open("/", { javaScriptEnabled: false });
    expect(await page.locator("svg.plot .curve").count()).toBe(3);
    await page.getByRole("link", { name: campaign.race.title }).click();
    expect(await page.locator("#program").innerText()).toContain("bump()");
    expect(await page.locator(".lanes th").allInnerTexts()).toHaveLength(3);
    await page.locator(".event.bug a").click();
    expect(await page.locator("h1").textContent()).toBe(FILE);
    expect(await page.locator("tr:target").innerText()).toContain("count++; /* </td><b>racy</b> */");
  });

  it("downloads a crash file that replays", async () => {
    const page = await open(`/crashes/${campaign.race.id}`);
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      page.getByRole("link", { name: "Download" }).click(),
    ]);
    const cwd = testFolder();
    await download.saveAs(join(cwd, download.suggestedFilename()));
    const { json } = await snarlJson(["replay", `${campaign.race.id}.json`], { cwd });
    expect(json).toMatchObject({ reproduced: true, title: campaign.race.title });
  });

  it("marks the lock cycle and nothing else, and gives each edge's stack", async () => {
    const page = await open("/locks");
    expect((await page.locator(".edge.cycle title").allTextContents()).sort()).toEqual([
      "inner → outer",
      "outer → inner",
    ]);
    expect((await page.locator(".edge:not(.cycle) title").allTextContents()).sort()).toEqual([
      "inner → leaf",
      "outer → leaf",
    ]);
    await page.locator(".edge", { hasText: "outer → leaf" }).press("Enter");
    expect(await page.locator("tr:has(:target)").innerText()).toContain(`${FILE}:${lineOf("mutex_lock(&leaf)")}`);
    await page.locator(".lock", { hasText: "leaf" }).click();
    await page.waitForURL("/locks?lock=leaf");
    expect(await page.locator(".edge").count()).toBe(2);
  });

  it("tells lines that ran concurrently from those that ran alone or never", async () => {
    const page = await open("/coverage");
    expect(await page.locator(".stack code").allInnerTexts()).toEqual(["unused"]);
    await page.getByRole("link", { name: FILE, exact: true }).click();
    const markOf = (text: string): Promise<string | null> => page.locator(`#L${lineOf(text)}`).getAttribute("class");
    expect(await Promise.all(["racy", "alone", "unreachable", "#include"].map(markOf))).toEqual([
      "concurrent",
      "alone",
      "missed",
      null,
    ]);
  });

  it("follows the system's light or dark", async () => {
    const page = await open("/");
    const background = (): Promise<string> => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await background()).not.toBe(light);
  });

  it("follows `fuzz --serve` with no reload, and says when it has gone", async () => {
    const cwd = testFolder();
    writeTarget(cwd);
    const fuzz = startSnarl(["fuzz", ...FUZZ_ARGUMENTS, "--workers", "1", "--serve", "--port", "0"], { cwd });
    const page = await open(await eventually("the URL", () => /http:\S+/.exec(fuzz.output())?.[0]));
    let loads = 0;
    page.on("load", () => loads++);
    const executions = (): Promise<string> => page.locator("dt:text-is('Executions') + dd").innerText();
    const first = await executions();
    expect(await page.locator(".state").innerText()).toBe("fuzzing");
    await eventually("a new count", async () => (await executions()) !== first);
    fuzz.process.kill("SIGINT");
    expect((await fuzz.done).code).toBe(77);
    await page.getByText("disconnected").waitFor();
    expect(loads).toBe(0);
  });
});
