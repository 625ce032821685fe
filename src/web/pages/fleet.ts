import { programOfInput } from "../../fuzz/index.js";
import type { HubState, NodeRow } from "../../store/index.js";
import { card, figures, heading, meter, notice, Paging, type Tone, table, tag } from "../components.js";
import { type PageContext, wholeNumber } from "../context.js";
import { ago, count, plural, utc } from "../format.js";
import { type Content, type Html, html } from "../html.js";
import type { Page } from "../layout.js";

const PAGE_SIZE = 200;
/** In the order of the list: what needs attention comes first. */
const STATE_TONES: Record<NodeRow["state"], Tone> = { quiet: "amber", running: "green", stopped: "grey" };
const STATES = Object.keys(STATE_TONES);

/** What is wrong with the fleet now. A node that has stopped no longer hears the others, so it cannot tell. */
export function fleetNotices({ store, campaign: { hub, running } }: PageContext): Content {
  if (!hub || !running) return undefined;
  if (!hub.connected) return notice("The hub cannot be reached. This node keeps fuzzing and will catch up.", "amber");
  const quiet = store.nodes().filter(({ state }) => state === "quiet").length;
  return (
    quiet > 0 && notice(html`<a href="/fleet">${plural(quiet, "node has", "nodes have")} gone quiet.</a>`, "amber")
  );
}

function fleetFigures(nodes: readonly NodeRow[], hub: HubState): Html {
  const running = nodes.filter(({ state }) => state === "running");
  const quiet = nodes.filter(({ state }) => state === "quiet").length;
  const sum = (rows: readonly NodeRow[], key: "execs" | "execsPerSec" | "workers"): number =>
    rows.reduce((total, row) => total + row[key], 0);
  return figures([
    { label: "Nodes running", value: count(running.length), note: `with ${plural(sum(running, "workers"), "worker")}` },
    {
      label: "Nodes quiet",
      value: count(quiet),
      note: "no word and no goodbye",
      tone: quiet > 0 ? "amber" : undefined,
    },
    { label: "Executions", value: count(sum(nodes, "execs")), note: `on ${plural(nodes.length, "node")}` },
    { label: "Speed", value: count(sum(running, "execsPerSec")), note: "executions a second" },
    {
      label: "Messages received",
      value: count(hub.received),
      note: `${count(hub.sent)} sent, ${count(hub.rejected)} rejected`,
    },
  ]);
}

function nodeSection({ store, campaign, now, query }: PageContext, hub: HubState): Content {
  const nodes = store.nodes().sort((a, b) => STATES.indexOf(a.state) - STATES.indexOf(b.state));
  const paging = new Paging(wholeNumber(query.page), nodes.length, PAGE_SIZE);
  const nameOf = ({ id, name, build }: NodeRow): Html =>
    html`${name} <code class="muted">${id.slice(0, 8)}</code> ${id === hub.node && tag("this node", "blue")}
      ${build !== campaign.build && tag("another build", "grey")}`;
  const list = table(
    paging.of(nodes),
    [
      { title: "State", cell: ({ state }) => tag(state, STATE_TONES[state]) },
      { title: "Node", style: "main", cell: nameOf },
      { title: "Workers", style: "number optional", cell: ({ workers }) => count(workers) },
      { title: "Executions", style: "number optional", cell: ({ execs }) => count(execs) },
      {
        title: "A second",
        style: "number optional",
        cell: (node) => (node.state === "running" ? count(node.execsPerSec) : "–"),
      },
      { title: "Branches", style: "number optional", cell: ({ edges }) => count(edges) },
      { title: "Corpus", style: "number optional", cell: ({ corpus }) => count(corpus) },
      { title: "Bugs", style: "number optional", cell: ({ crashes }) => count(crashes) },
      { title: "Last heard", style: "number", cell: ({ lastSeen }) => ago(lastSeen, now) },
    ],
    hub.nodes > 1
      ? "In a fleet this large, only nodes that were given the target keep the list. snarl status --hub shows it anywhere."
      : "No node has reported yet.",
  );
  return [
    !campaign.running &&
      notice("This node has stopped and no longer hears the others. They may still be running.", "blue"),
    nodes.length > 0 && fleetFigures(nodes, hub),
    card("Nodes", list),
    paging.links(),
  ];
}

function workerCard({ store, campaign, now }: PageContext): Html {
  const workers = store.workers();
  const fastest = workers.reduce((max, { execsPerSec }) => Math.max(max, execsPerSec), 0);
  const list = table(
    workers,
    [
      { title: "Worker", style: "main", cell: ({ index }) => `worker ${index}` },
      { title: "Executions", style: "number", cell: ({ execs }) => count(execs) },
      { title: "A second", style: "number", cell: ({ execsPerSec }) => count(execsPerSec) },
      { title: "", style: "optional", cell: ({ execsPerSec }) => meter(execsPerSec, fastest, "blue") },
      { title: "Restarts", style: "number optional", cell: ({ restarts }) => count(restarts) },
      { title: "Last heard", style: "number optional", cell: ({ lastSeen }) => ago(lastSeen, now) },
    ],
    "No worker has reported yet.",
  );
  const command = html`<p class="note"><code class="place">${campaign.command}</code></p>`;
  return card(`Workers on ${campaign.host}`, [list, command], { aside: `started ${utc(campaign.startedAt)}` });
}

function incidentCard({ store, now }: PageContext): Content {
  const incidents = store.incidents().reverse();
  const list = table(
    incidents,
    [
      { title: "When", cell: ({ time }) => ago(time, now) },
      {
        title: "What happened, and its input",
        style: "main",
        cell: ({ reason, input }) => html`${reason}<pre>${programOfInput(input)}</pre>`,
      },
    ],
    "",
  );
  return incidents.length > 0 && card("Workers that were replaced", list);
}

export function fleetPage(context: PageContext): Page {
  const { hub } = context.campaign;
  const facts = hub
    ? [html`hub <b>${hub.url}</b>`, html`campaign <b>${hub.campaign}</b>`]
    : [html`One machine. <code>--hub</code> shares a campaign with others.`];
  const body = [
    heading("Fleet", facts),
    fleetNotices(context),
    hub ? nodeSection(context, hub) : undefined,
    workerCard(context),
    incidentCard(context),
  ];
  return { title: "Fleet", section: "Fleet", follows: true, body };
}
