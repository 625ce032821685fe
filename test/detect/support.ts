import { fileURLToPath } from "node:url";
import type { Finding } from "../../src/model/finding.js";
import type { TargetModule } from "../../src/module/module.js";
import { buildFiles } from "../support/build.js";

export function buildFixture(name: string, defines: string[] = []): Promise<TargetModule> {
  return buildFiles([fileURLToPath(new URL(`fixtures/${name}.c`, import.meta.url))], { defines });
}

export const titles = (findings: readonly Finding[]): string[] => findings.map((finding) => finding.title).sort();

/** How many entries a campaign makes of these, in this order, folding those that share a cause. */
export function entries(findings: readonly Finding[]): number {
  const saved: Finding[] = [];
  const same = (a: Finding, b: Finding): boolean =>
    a.signature === b.signature || a.causes.some((cause) => b.causes.includes(cause));
  for (const finding of findings) if (!saved.some((each) => same(each, finding))) saved.push(finding);
  return saved.length;
}

export function permutations<T>(items: readonly T[]): T[][] {
  if (items.length < 2) return [[...items]];
  return items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));
}
