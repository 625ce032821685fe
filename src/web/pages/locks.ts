import { trimmed } from "../../export/finding-stacks.js";
import { type LockClass, type LockEdge, lockGraph } from "../../export/lock-graph.js";
import type { LockFact } from "../../model/records.js";
import type { CrashRow, StoreReader } from "../../store/index.js";
import { lockDrawing } from "../charts/lock-drawing.js";
import { button, card, empty, heading, Paging, table, tag } from "../components.js";
import { NotFound, type PageContext, wholeNumber } from "../context.js";
import { plural } from "../format.js";
import { type Content, type Html, html } from "../html.js";
import type { Page } from "../layout.js";
import { crashUrl, SourceLinks } from "../links.js";

/** More edges than this are slow to lay out and too many to read. */
const PAGE_SIZE = 150;

const EDGE_KINDS = new Map([
  ["SN", "held shared"],
  ["ER", "taken by a recursive reader"],
  ["SR", "held shared, taken by a recursive reader"],
]);

function classUrl(name: string): string {
  return `/locks?${new URLSearchParams({ lock: name })}`;
}

function classLink(name: string): Html {
  return html`<a href="${classUrl(name)}"><code>${name}</code></a>`;
}

/** The bugs that rest on each fact, by its key. */
function reportsByFact(store: StoreReader): Map<string, CrashRow[]> {
  const reports = new Map<string, CrashRow[]>();
  for (const crash of store.crashes().filter(({ kind }) => kind.includes("lock"))) {
    for (const key of store.reproducer(crash).finding.needs ?? [])
      reports.set(key, [...(reports.get(key) ?? []), crash]);
  }
  return reports;
}

/** Shows why the graph holds a fact. */
class Evidence {
  private readonly reports: Map<string, CrashRow[]>;

  constructor(
    store: StoreReader,
    private readonly links: SourceLinks,
  ) {
    this.reports = reportsByFact(store);
  }

  of({ key, kind, stack }: LockFact): Content {
    const reports = (this.reports.get(key) ?? []).map(
      ({ id, title }) => html`<p><a href="${crashUrl(id)}">${title}</a></p>`,
    );
    return [
      EDGE_KINDS.has(kind) && html`<p class="muted">${EDGE_KINDS.get(kind)}</p>`,
      this.links.stack(trimmed(stack).frames),
      reports,
    ];
  }
}

function edgeTable(edges: readonly LockEdge[], evidence: Evidence): Html {
  return table(
    edges,
    [
      {
        title: "Holding",
        cell: (edge) => html`<span id="edge-${edges.indexOf(edge)}">${classLink(edge.from)}</span>`,
      },
      { title: "Took", cell: ({ to }) => classLink(to) },
      { title: "", cell: ({ cycle }) => cycle > 0 && tag(`cycle ${cycle}`, "red") },
      { title: "Where", style: "main", cell: ({ facts }) => facts.map((fact) => evidence.of(fact)) },
    ],
    "No edges.",
  );
}

function usageTable(classes: readonly LockClass[], evidence: Evidence): Html {
  return table(
    classes.flatMap(({ usage }) => usage).slice(0, PAGE_SIZE),
    [
      { title: "Lock", cell: ({ from }) => classLink(from) },
      { title: "Use", cell: ({ kind }) => kind },
      { title: "Where", style: "main", cell: (fact) => evidence.of(fact) },
    ],
    "No use is recorded.",
  );
}

export function locksPage({ store, campaign, query }: PageContext): Page {
  const graph = lockGraph(store.lockFacts().map(({ fact }) => fact));
  const { lock } = query;
  const chosen = graph.classes.filter(({ name }) => name === lock);
  if (lock !== undefined && chosen.length === 0) throw new NotFound(`The lock graph has no class ${lock}.`);
  const matching = graph.edges
    .filter(({ from, to }) => lock === undefined || from === lock || to === lock)
    .sort((a, b) => (a.cycle || graph.cycleCount + 1) - (b.cycle || graph.cycleCount + 1));
  const paging = new Paging(wholeNumber(query.page), matching.length, PAGE_SIZE);
  const edges = paging.of(matching);
  const drawn = new Set(edges.flatMap(({ from, to }) => [from, to]));
  const drawing =
    edges.length === 0
      ? empty("No lock class has been taken while another was held.")
      : lockDrawing({
          classes: graph.classes.filter(({ name }) => drawn.has(name)),
          edges,
          chosen: lock,
          classUrl: ({ name }) => classUrl(name),
          edgeUrl: (edge) => `#edge-${edges.indexOf(edge)}`,
        });
  const evidence = new Evidence(store, new SourceLinks(store.module(campaign.build).info));
  const facts = [
    plural(graph.classes.length, "class", "classes"),
    plural(graph.edges.length, "edge"),
    graph.cycleCount > 0 ? tag(plural(graph.cycleCount, "cycle"), "red") : tag("no cycle", "green"),
  ];
  const used =
    lock === undefined ? graph.classes.filter(({ usage }) => usage.some(({ kind }) => /-safe/.test(kind))) : chosen;
  const body = [
    heading("Lock graph", facts, [lock !== undefined && button("All locks", "/locks"), button("DOT", "/export/dot")]),
    card(lock === undefined ? "Order of locking" : `Around ${lock}`, drawing, {
      aside:
        edges.length < matching.length
          ? "the edges of this page only; choose a lock to see all of its own"
          : "an arrow leads from a held lock to one taken under it",
    }),
    edges.length > 0 && card("Edges", edgeTable(edges, evidence)),
    paging.links(lock === undefined ? {} : { lock }),
    used.length > 0 && card("Use with interrupts", usageTable(used, evidence)),
  ];
  return { title: "Lock graph", section: "Locks", body };
}
