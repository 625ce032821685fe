import { describe, expect, it } from "vitest";
import { bundledTargets } from "../../src/build/index.js";
import { buildFiles } from "../support/build.js";
import { testFolder } from "../support/cli.js";
import { explore } from "../support/explore.js";
import { HARNESSES } from "./harnesses.js";
import { editedTree, LINUX } from "./tree.js";

const ALL = !!process.env.SNARL_LINUX_ALL;

it("has a case for each bundled harness", () => {
  const bundled = bundledTargets().filter((name) => name.startsWith("linux/"));
  expect(HARNESSES.map(({ name }) => `linux/${name}`).sort()).toEqual(bundled);
});

describe.skipIf(!LINUX).each(HARNESSES.filter(({ slow }) => ALL || !slow))("$name", ({ name, known, edit, finds }) => {
  const isNews = ({ title }) => !known?.test(title);

  it("shows only the tree's known races", async () => {
    const module = await buildFiles([`linux/${name}`], { linux: LINUX });
    const { findings, statistics } = explore(module, { runs: ALL ? 10_000 : 2000 });
    expect(findings.filter(isNews).map(({ title }) => title)).toEqual([]);
    expect(findings.length > 0).toBe(!!known);
    expect(statistics.cutOffs).toBe(0);
  });

  it(`shows a new bug once ${edit.file} is weakened`, async () => {
    const module = await buildFiles([`linux/${name}`], { linux: editedTree(testFolder(), edit) });
    const isExpected = (finding) => isNews(finding) && finds.test(finding.title);
    const { findings } = explore(module, { runs: 20_000, stopOnFirst: isExpected });
    expect(findings.find(isExpected), findings.map(({ title }) => title).join("\n")).toBeDefined();
  });
});

it.skipIf(!LINUX)("xarray is clean once xas_delete_node unlinks a node, marked, before it frees it", async () => {
  const from =
    /xa_node_free\(node\);(\s+if \(!parent\) \{\s+)xas->xa->xa_head = NULL;([^}]*\}\s+)(parent->slots\S+) = NULL;/;
  const to = "$1WRITE_ONCE(xas->xa->xa_head, NULL); xa_node_free(node);$2WRITE_ONCE($3, NULL); xa_node_free(node);";
  const linux = editedTree(testFolder(), { file: "lib/xarray.c", from, to });
  const { findings } = explore(await buildFiles(["linux/xarray"], { linux }), { runs: ALL ? 30_000 : 3000 });
  expect(findings.map(({ title }) => title)).toEqual([]);
});
