import type { YieldRow } from "../../store/index.js";
import { card, heading, meter, type Tone, table } from "../components.js";
import type { PageContext } from "../context.js";
import { count } from "../format.js";
import { type Html, html } from "../html.js";
import type { Page } from "../layout.js";

function yieldCard(title: string, rows: readonly YieldRow[], tone: Tone): Html {
  const most = rows.reduce((max, { finds }) => Math.max(max, finds), 0);
  const list = table(
    rows,
    [
      { title: "Name", style: "main", cell: ({ name }) => html`<code>${name}</code>` },
      { title: "Executions", style: "number optional", cell: ({ execs }) => count(execs) },
      { title: "Finds", style: "number", cell: ({ finds }) => count(finds) },
      { title: "", cell: ({ finds }) => meter(finds, most, tone) },
      {
        title: "Per 1,000",
        style: "number",
        cell: ({ finds, execs }) => (execs > 0 ? ((1000 * finds) / execs).toFixed(1) : "–"),
      },
    ],
    "Nothing has been counted.",
  );
  return card(title, list);
}

export function yieldPage({ store }: PageContext): Page {
  const rows = store.yields();
  const of = (kind: YieldRow["kind"]): YieldRow[] => rows.filter((row) => row.kind === kind);
  const body = [
    heading("Yield", ["A find is an execution that reached something new."]),
    html`<div class="columns wide">${yieldCard("By syscall", of("syscall"), "blue")}
      <div class="pile">${yieldCard("By mutator", of("mutator"), "violet")}${yieldCard("By strategy", of("strategy"), "teal")}</div></div>`,
  ];
  return { title: "Yield", section: "Yield", follows: true, body };
}
