import type { Finding } from "../model/finding.js";

const MAX_REMEMBERED = 1 << 14;

/** The findings of an execution. Each is built once, so a bug that fires often costs a look-up. */
export class Findings {
  readonly list: Finding[] = [];
  /** What `SNARL_INIT` reported, which is part of every execution. */
  private initial: Finding[] = [];
  private readonly remembered = new Map<string, Map<number | string, Finding | null>>();
  private known = this.remembered;
  /** Called with each finding as it joins the list. */
  onAdded: ((finding: Finding) => void) | undefined = undefined;

  snapshot(): void {
    this.initial = [...this.list];
  }

  forget(): void {
    this.remembered.clear();
  }

  reset(explaining: boolean): void {
    while (this.list.length > 0) this.list.pop();
    for (const finding of this.initial) this.list.push(finding);
    this.known = explaining ? new Map() : this.remembered;
  }

  report(source: string, key: number | string, build: () => Finding | undefined): void {
    let byKey = this.known.get(source);
    if (!byKey || byKey.size > MAX_REMEMBERED) {
      byKey = new Map();
      this.known.set(source, byKey);
    }
    let finding = byKey.get(key);
    if (finding === undefined) {
      finding = build() ?? null;
      byKey.set(key, finding);
    }
    if (finding) this.add(finding);
  }

  private add(finding: Finding): void {
    const at = this.list.findIndex((other) => other.signature === finding.signature);
    if (at < 0) this.list.push(finding);
    else if (finding.evidence === "witnessed" && this.list[at].evidence === "predicted") this.list[at] = finding;
    else return;
    this.onAdded?.(finding);
  }
}
