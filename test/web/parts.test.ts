import { describe, expect, it } from "vitest";
import { timeChart, timeTicks, valueTicks } from "../../src/web/charts/time-chart.js";
import { Paging } from "../../src/web/components.js";
import { duration, percent } from "../../src/web/format.js";
import { isAllowedHost } from "../../src/web/host-check.js";
import { html } from "../../src/web/html.js";
import { highlightedLines } from "../../src/web/source-listing.js";

describe("markup", () => {
  it("escapes every value, at any depth, but not markup that it made", () => {
    const page = html`<p title="${'"x"'}">${["<i>", [html`<b>${"&"}</b>`]]}${false}${undefined}${0}</p>`;
    expect(String(page)).toBe('<p title="&quot;x&quot;">&lt;i&gt;<b>&amp;</b>0</p>');
  });

  it("spells out control characters and those that reverse text", () => {
    expect(String(html`${["a\x1b\u202e\tb\n"]}`)).toBe("a\\x1b\\x202e\tb\n");
  });

  it("highlights C without changing its text or its line numbers", () => {
    const lines = highlightedLines('/* <a>\r\n*/ if (s == "/*")\n\nx; // "\n').map((line) => String(html`${line}`));
    expect(lines).toEqual([
      '<span class="comment">/* &lt;a&gt;</span>',
      '<span class="comment">*/</span> <span class="keyword">if</span> (s == <span class="literal">&quot;/*&quot;</span>)',
      "",
      'x; <span class="comment">// &quot;</span>',
    ]);
  });
});

describe("the Host check", () => {
  it.each(["localhost", "LOCALHOST.:80", "127.0.0.1:7627", "[::1]:7627", "fuzzbox:1"])("accepts %s", (host) => {
    expect(isAllowedHost(host, ["FuzzBox"])).toBe(true);
  });

  it.each([
    undefined,
    "",
    "other.test",
    "localhost.other.test",
    "127.0.0.1.other.test",
    "other.test@localhost",
    "localhost:80@other.test",
  ])("refuses %s", (host) => {
    expect(isAllowedHost(host, ["fuzzbox", "", "::"])).toBe(false);
  });
});

describe("figures", () => {
  it("puts ticks on round values", () => {
    expect(valueTicks(0)).toEqual([0, 1]);
    expect(valueTicks(3)).toEqual([0, 1, 2, 3]);
    expect(valueTicks(21_400)).toEqual([0, 10_000, 20_000, 30_000]);
    expect(timeTicks(70).map(duration)).toEqual(["0s", "15s", "30s", "45s", "1m"]);
    expect(timeTicks(21 * 86_400).map(duration)).toEqual(["0s", "5d", "10d", "15d", "20d"]);
    expect(timeTicks(0.35).map(duration)).toEqual(["0s", "0.1s", "0.2s", "0.3s"]);
  });

  it("draws a count as steps, to scale", () => {
    const points = [0, 1, 2].map((value) => ({ seconds: 5 * value, value }));
    expect(String(timeChart({ title: "Bugs", tone: "red", points, stepped: true }))).toContain(
      'd="M0.0 168H500.0V84H1000.0V0"',
    );
  });

  it.each([[[]], [[{ seconds: 0, value: 0 }]], [[{ seconds: 0.001, value: 0 }]]])(
    "draws %j with no bad number",
    (points) => {
      expect(String(timeChart({ title: "Bugs", tone: "red", points }))).not.toMatch(/NaN|Infinity/);
    },
  );

  it("calls only the whole 100%", () => {
    expect([percent(9999, 10_000), percent(3, 3), percent(0, 0)]).toEqual(["99.9%", "100%", "0%"]);
  });

  it("gives the nearest page for a number outside the list", () => {
    expect([0, 2, 99].map((page) => new Paging(page, 5, 2).of([1, 2, 3, 4, 5]))).toEqual([[1, 2], [3, 4], [5]]);
  });
});
