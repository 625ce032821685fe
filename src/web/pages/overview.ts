import type { CampaignState, CrashRow, SeriesPoint } from "../../store/index.js";
import { type Point, timeChart } from "../charts/time-chart.js";
import { button, card, type Figure, figures, heading } from "../components.js";
import type { PageContext } from "../context.js";
import { ago, compact, count, duration, percent, plural } from "../format.js";
import { type Html, html } from "../html.js";
import type { Page } from "../layout.js";
import { crashTable } from "./crashes.js";
import { fleetNotices } from "./fleet.js";

const LISTED_BUGS = 50;
const SPEED_POINTS = 60;

function headline(campaign: CampaignState, crashes: readonly CrashRow[], now: number): Figure[] {
  const { execs, execsPerSec, runSeconds, edgesFound, edgesTotal, lastFindAt, running } = campaign;
  const predicted = crashes.filter(({ evidence }) => evidence === "predicted").length;
  const evidence = predicted > 0 ? `${count(predicted)} only predicted` : "all witnessed";
  return [
    crashes.length > 0
      ? { label: "Bugs", value: count(crashes.length), note: evidence, tone: "red" }
      : { label: "Bugs", value: "0", note: "none in this build", tone: "green" },
    { label: "Executions", value: execs < 1e8 ? count(execs) : compact(execs), note: `in ${duration(runSeconds)}` },
    { label: "Speed", value: count(execsPerSec), note: running ? "executions a second" : "a second, when it ran" },
    { label: "Branches", value: percent(edgesFound, edgesTotal), note: `${count(edgesFound)} of ${count(edgesTotal)}` },
    {
      label: "Corpus",
      value: count(campaign.corpusCount),
      note: lastFindAt === null ? "nothing found yet" : `last grew ${ago(lastFindAt, now)}`,
    },
    { label: "Lock edges", value: count(campaign.lockEdges), note: "between lock classes" },
  ];
}

/** Means over whole stretches of the series: one second's rate says little of a week. */
function speeds(series: readonly SeriesPoint[]): Point[] {
  const stride = Math.ceil(series.length / SPEED_POINTS);
  const kept = series.filter((_, index) => (series.length - 1 - index) % stride === 0);
  return kept.map(({ runSeconds: seconds, execs }, index) => {
    const before = kept[index - 1] ?? { runSeconds: 0, execs: 0 };
    return { seconds, value: (execs - before.execs) / (seconds - before.runSeconds) };
  });
}

function charts(series: readonly SeriesPoint[]): Html {
  const points = (key: keyof SeriesPoint): Point[] =>
    series.map((each) => ({ seconds: each.runSeconds, value: each[key] }));
  return html`<div class="columns">
    ${timeChart({ title: "Bugs found", tone: "red", points: points("crashes"), stepped: true })}
    ${timeChart({ title: "Branches covered", tone: "green", points: points("edges") })}
    ${timeChart({ title: "Executions a second", tone: "blue", points: speeds(series) })}
  </div>`;
}

export function overviewPage(context: PageContext): Page {
  const { store, campaign, now } = context;
  const { name, options, strategy, seed, build } = campaign;
  const crashes = store.crashes();
  const facts = [
    html`model <b>${options.model}</b>`,
    html`<b>${plural(options.cpus, "CPU")}</b>`,
    html`detectors <b>${options.detect.join(", ") || "none"}</b>`,
    html`strategy <b>${strategy}</b>`,
    html`seed <b>${seed}</b>`,
    html`build <b>${build.slice(0, 8)}</b>`,
  ];
  const aside = html`<a href="/crashes">${crashes.length > LISTED_BUGS ? `All ${count(crashes.length)} bugs` : "All crashes"}</a>`;
  const body = [
    heading(name, facts, [
      button("SARIF", "/export/sarif"),
      button("JUnit", "/export/junit"),
      button("Metrics", "/metrics"),
    ]),
    fleetNotices(context),
    figures(headline(campaign, crashes, now)),
    charts(store.series()),
    card("Bugs, newest first", crashTable(crashes.slice(-LISTED_BUGS).reverse(), now), { aside }),
  ];
  return { title: "Overview", section: "Overview", follows: true, body };
}
