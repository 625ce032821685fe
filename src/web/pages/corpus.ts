import { card, heading, Paging, table } from "../components.js";
import { type PageContext, wholeNumber } from "../context.js";
import { count, plural } from "../format.js";
import { type Html, html } from "../html.js";
import type { Page } from "../layout.js";

const PAGE_SIZE = 50;

/** The set-up and each task in a column of its own. */
function sideBySide(program: string): Html {
  const parts = (program || "main()").split(/^(?=\S)/m);
  return html`<div class="tasks">${parts.map((part) => html`<pre>${part.trimEnd()}</pre>`)}</div>`;
}

export function corpusPage({ store, campaign, query }: PageContext): Page {
  const paging = new Paging(wholeNumber(query.page), campaign.corpusCount, PAGE_SIZE);
  const list = table(
    store.corpus(paging.offset, paging.size),
    [
      { title: "Execution", style: "number optional", cell: ({ exec }) => count(exec) },
      { title: "Program", style: "main", cell: ({ program }) => sideBySide(program) },
      { title: "Made by", style: "optional", cell: ({ origin }) => origin },
      { title: "Steps", style: "number optional", cell: ({ steps }) => count(steps) },
    ],
    "The corpus is empty.",
  );
  const body = [
    heading("Corpus", [plural(campaign.corpusCount, "entry", "entries"), `${count(campaign.favouredCount)} favoured`]),
    card("Inputs that reached something new", list, { aside: "in the order they were found" }),
    paging.links(),
  ];
  return { title: "Corpus", section: "Corpus", body };
}
