import { describe, expect, it } from "vitest";
import { crashCase, junitText } from "../../src/export/index.js";
import { assertion, frame } from "./fixtures.js";

describe("JUnit", () => {
  it("has one passing case when there is no bug", () => {
    const xml = junitText("pipe", []);
    expect(xml).toContain('<testsuite name="pipe" tests="1" failures="0" errors="0"');
    expect(xml).not.toContain("<failure");
  });

  it("counts each verdict once", () => {
    const finding = assertion("n > 0", frame("f"));
    const xml = junitText("pipe", [
      crashCase({ id: "aa", finding }),
      crashCase({ id: "bb", finding, suppressed: true }),
      { name: "cut off", error: "not a crash file" },
      { name: "fixed", seconds: 1.5 },
    ]);
    expect(xml).toContain('tests="4" failures="1" errors="1" time="1.500" skipped="1"');
    expect(xml.match(/<(failure|skipped|error) /g)).toEqual(["<failure ", "<skipped ", "<error "]);
    expect(xml).toContain('name="assertion failed: n &gt; 0 (aa)" classname="pipe" file="pipe.c" line="10"');
  });

  it("holds no markup of the target's and no character that XML forbids", () => {
    const xml = junitText('"><b>', [{ name: "a\0\x1b\ud800\uffff&]]>", output: "</testcase>😀" }]);
    expect(xml).toContain('name="a\ufffd\ufffd\ufffd\ufffd&amp;]]&gt;" classname="&quot;&gt;&lt;b&gt;"');
    expect(xml).toContain("<system-out>&lt;/testcase&gt;😀</system-out>");
  });
});
