import type { createLogUpdate } from "log-update";
import type { CampaignEvent, CampaignStart, CampaignStatus, FuzzResult } from "../campaign/settings.js";
import { findingText } from "../report/finding-text.js";
import { printable } from "../util/printable.js";
import { count, crashTable, plural, share, timeSpan } from "./format.js";
import { replayCommand } from "./self.js";
import { statusScreen } from "./status-screen.js";
import { type Colors, colorsFor, isLive, printableLines, warningText } from "./terminal.js";

/** In a pipe, lines of progress come further and further apart, up to this. */
const LONGEST_SILENCE_SECONDS = 60;

/** Shows a running campaign: a live screen below the reports on a terminal, and plain lines elsewhere. */
export class FuzzView {
  private readonly colors: Colors;
  private start: CampaignStart | undefined;
  private status: CampaignStatus | undefined;
  private nextLineAt = 1;
  private warnedOfStepLimit = false;

  private constructor(
    private readonly out: NodeJS.WriteStream,
    private screen: ReturnType<typeof createLogUpdate> | undefined,
  ) {
    this.colors = colorsFor(out);
  }

  static async on(out: NodeJS.WriteStream): Promise<FuzzView> {
    // The cursor stays visible, so that nothing needs restoring if the process is killed.
    const screen = isLive(out) ? (await import("log-update")).createLogUpdate(out, { showCursor: true }) : undefined;
    return new FuzzView(out, screen);
  }

  show(event: CampaignEvent): void {
    if (event.type === "started") this.showStart(event.start);
    else if (event.type === "status") this.showStatus(event.status);
    else if (event.type === "crash") this.showCrash(event);
    else if (event.type === "notice") this.write(printableLines(event.text));
    else this.write(warningText(event.text), process.stderr);
  }

  /** Takes the screen away for good. */
  close(): void {
    this.screen?.clear();
    this.screen = undefined;
  }

  showSummary(result: FuzzResult): void {
    const { bold, green, red } = this.colors;
    const { crashes, hub } = result;
    const own = this.status?.ownExecs ?? 0;
    const inAll = own === result.execs_done ? "" : `; ${count(result.execs_done)} in the whole campaign`;
    const lines = [
      "",
      `${plural(own, "execution")} in ${timeSpan(result.run_time)} (${count(result.execs_per_sec)}/s)${inAll}, seed ${result.seed}`,
      `edges ${share(result.edges_found, result.total_edges)}, lock edges ${count(result.lock_edges)}, corpus ${count(result.corpus_count)}; saved in ${printable(result.db)}`,
    ];
    if (hub) lines.push(`hub: ${hub.sent} sent, ${hub.received} received, ${hub.rejected} rejected`);
    if (crashes.length === 0) lines.push(green("No bug found."));
    else {
      lines.push("", bold(red(`${plural(crashes.length, "bug")}:`)), crashTable(crashes), "");
      lines.push(`Replay ${crashes.length === 1 ? "it" : "one"}, with --trace for its story:`);
      lines.push(...crashes.map(({ file }) => `  ${replayCommand(file)}`));
    }
    this.write(lines.join("\n"));
    if (hub?.unsent) {
      const text = `${plural(hub.unsent, "find")} did not reach the hub; this database sends them when it next runs`;
      this.show({ type: "warning", text });
    }
  }

  private write(text: string, stream = this.out): void {
    this.screen?.clear();
    stream.write(`${text}\n`);
    this.redraw();
  }

  private redraw(): void {
    if (!this.screen || !this.start || !this.status) return;
    const size = { columns: this.out.columns || 80, rows: this.out.rows || 24 };
    this.screen(statusScreen(this.start, this.status, size, this.colors));
  }

  private showStart(start: CampaignStart): void {
    const { name, seed, workers, options, resumedAt } = start;
    const verb = resumedAt > 0 ? `Resuming ${name} after ${plural(resumedAt, "execution")}` : `Fuzzing ${name}`;
    const machine = `model ${options.model}, ${plural(options.cpus, "CPU")}`;
    this.start = start;
    this.write(printable(`${verb}: seed ${seed}, ${machine}, ${plural(workers, "worker")}`));
  }

  private showStatus(status: CampaignStatus): void {
    this.status = status;
    if (status.stepLimitHits > 0 && !this.warnedOfStepLimit) {
      this.warnedOfStepLimit = true;
      const limit = plural(this.start?.options.maxSteps ?? 0, "step");
      const text = `executions are cut short at the limit of ${limit}, so what comes later is not tested; raise --max-steps`;
      this.show({ type: "warning", text });
    }
    this.redraw();
    if (this.screen || status.phase !== "fuzzing" || status.seconds < this.nextLineAt) return;
    this.nextLineAt = Math.round(status.seconds) + Math.min(status.seconds, LONGEST_SILENCE_SECONDS) - 0.5;
    const figures = [
      `execs ${status.execs} (${Math.round(status.execsPerSec)}/s)`,
      `edges ${status.edges}/${status.edgesTotal}`,
      `lock edges ${status.lockEdges}`,
      `corpus ${status.corpus}`,
      `bugs ${status.crashes.length}`,
      ...(status.hub ? [status.hub.connected ? `nodes ${status.hub.nodes}` : "hub down"] : []),
    ];
    this.write(`[${timeSpan(status.seconds)}] ${figures.join(", ")}`);
  }

  private showCrash({ crash, finding, upgraded }: Extract<CampaignEvent, { type: "crash" }>): void {
    const { bold, red, isColorSupported: color } = this.colors;
    const headline = upgraded
      ? `Bug ${crash.id} is now witnessed`
      : `New bug ${crash.id} (${crash.kind}, ${crash.evidence}) at execution ${count(crash.first_exec)}`;
    this.write(`\n${bold(red(headline))}\n${findingText(finding, { color })}\nReplay: ${replayCommand(crash.file)}\n`);
  }
}
