import type { CampaignStart, CampaignStatus } from "../index.js";
import { printable } from "../util/printable.js";
import { ago, count, share, timeSpan } from "./format.js";
import type { Colors } from "./terminal.js";

const MAX_WIDTH = 100;
/** Narrower than this, the panels stand one above the other. */
const TWO_COLUMNS_FROM = 72;
const LABEL_WIDTH = 14;

interface Panel {
  title: string;
  rows: [label: string, value: string, alarming?: boolean][];
}

const PHASES = { loading: "running the corpus", fuzzing: "fuzzing", finishing: "minimising and saving" };

function panelsOf({ workers, strategy, options }: CampaignStart, status: CampaignStatus): Panel[] {
  const { hub, restarts, stepLimitHits } = status;
  const fleet = hub?.connected ? `${count(hub.nodes)} running` : "the hub is down";
  return [
    {
      title: "timing",
      rows: [
        ["run time", timeSpan(status.seconds)],
        ["last new find", ago(status.lastFindAt)],
        ["last new bug", ago(status.lastCrashAt)],
      ],
    },
    {
      title: "progress",
      rows: [
        ["total execs", count(status.execs)],
        ["exec speed", `${count(status.execsPerSec)}/s`],
        ["step limit hit", count(stepLimitHits), stepLimitHits > 0],
      ],
    },
    {
      title: "coverage",
      rows: [
        ["edges", share(status.edges, status.edgesTotal)],
        ["interleavings", count(status.interleavings)],
        ["lock edges", count(status.lockEdges)],
        ["corpus", `${count(status.corpus)} (${count(status.favoured)} favoured)`],
      ],
    },
    {
      title: "set-up",
      rows: [
        ["machine", `${options.model}, ${options.cpus} CPU${options.cpus === 1 ? "" : "s"}`],
        ["detectors", options.detect.join(",") || "none"],
        ["workers", `${workers}, ${strategy}${restarts > 0 ? `, ${restarts} replaced` : ""}`, restarts > 0],
        ["nodes", hub ? fleet : "this one", hub?.connected === false],
      ],
    },
  ];
}

function toWidth(text: string, width: number): string {
  const characters = [...printable(text)];
  if (characters.length > width) return `${characters.slice(0, Math.max(0, width - 1)).join("")}…`;
  return characters.join("") + " ".repeat(width - characters.length);
}

/** The live screen, in AFL's manner, within the terminal's size. */
export function statusScreen(
  start: CampaignStart,
  status: CampaignStatus,
  { columns, rows }: { columns: number; rows: number },
  { bold, cyan, dim, green, red, yellow }: Colors,
): string {
  const inside = Math.max(30, Math.min(columns, MAX_WIDTH)) - 2;
  const widths = columns >= TWO_COLUMNS_FROM ? [inside >> 1, inside - (inside >> 1) - 1] : [inside];
  const bar = dim("│");
  const heading = (title: string, width: number): string =>
    `${dim("─")} ${cyan(title)} ${dim("─".repeat(Math.max(0, width - title.length - 3)))}`;
  const cell = ([label, value, alarming]: Panel["rows"][number], width: number): string =>
    ` ${dim(`${label.padStart(LABEL_WIDTH)} :`)} ${(alarming ? yellow : String)(toWidth(value, width - LABEL_WIDTH - 4))}`;

  const title = `snarl: ${start.name}, seed ${start.seed}: ${PHASES[status.phase]}`;
  const lines = [` ${bold(toWidth(title, inside).trimEnd())}`];
  const panels = panelsOf(start, status);
  for (let at = 0; at < panels.length; at += widths.length) {
    const side = panels.slice(at, at + widths.length);
    const [left, middle, right] = [...(at === 0 ? "┌┬┐" : "├┼┤")].map((corner) => dim(corner));
    lines.push(left + side.map((panel, column) => heading(panel.title, widths[column])).join(middle) + right);
    for (const row of side[0].rows.keys()) {
      lines.push(bar + side.map((panel, column) => cell(panel.rows[row], widths[column])).join(bar) + bar);
    }
  }

  const { crashes } = status;
  const rest = widths.length > 1 ? dim(`┴${"─".repeat(widths[1])}`) : "";
  lines.push(dim("├") + heading(`bugs: ${crashes.length}`, widths[0]) + rest + dim("┤"));
  const latest = crashes.slice(-Math.max(1, Math.min(8, rows - lines.length - 3)));
  for (const { id, evidence, hits, title } of latest) {
    const tally = ` ${count(hits)}× `;
    const text = toWidth(
      `${title}${evidence === "predicted" ? " (predicted)" : ""}`,
      inside - id.length - tally.length - 2,
    );
    lines.push(`${bar} ${red(id)} ${text}${dim(tally)}${bar}`);
  }
  if (crashes.length === 0) lines.push(bar + green(toWidth(" none so far", inside)) + bar);
  const hint = " Ctrl-C saves and stops ";
  lines.push(dim(`└${"─".repeat(Math.max(0, inside - hint.length - 1))}${hint}─┘`));
  return lines.join("\n");
}
