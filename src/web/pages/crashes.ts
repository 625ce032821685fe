import { FINDING_KINDS, type FindingKind } from "../../model/finding.js";
import type { CrashRow, CrashStatus } from "../../store/index.js";
import { button, card, heading, Paging, type Tone, table, tag } from "../components.js";
import { type PageContext, wholeNumber } from "../context.js";
import { ago, count, plural } from "../format.js";
import { type Content, type Html, html } from "../html.js";
import type { Page } from "../layout.js";
import { crashUrl } from "../links.js";

const PAGE_SIZE = 200;

const KIND_TONES: Record<FindingKind, Tone> = {
  "data-race": "blue",
  "lock-order": "violet",
  deadlock: "pink",
  "lock-misuse": "teal",
  hang: "amber",
  memory: "red",
  assertion: "green",
};

const STATUS_TAGS: Record<CrashStatus, Content> = {
  current: undefined,
  "still-fails": tag("still fails", "red"),
  "not-reproduced": tag("not reproduced", "green"),
  untested: tag("not retested", "grey"),
};

export function kindTag(kind: FindingKind): Html {
  return tag(kind, KIND_TONES[kind]);
}

/** What sets a crash apart from a witnessed bug of the current build. */
export function crashTags({ evidence, suppressed, status }: CrashRow): Html {
  return html`${evidence === "predicted" && tag("predicted", "grey")} ${suppressed && tag("suppressed", "grey")} ${STATUS_TAGS[status]}`;
}

export function crashTable(crashes: readonly CrashRow[], now: number): Html {
  return table(
    crashes,
    [
      { title: "Kind", cell: ({ kind }) => kindTag(kind) },
      {
        title: "Title",
        style: "main",
        cell: (row) => html`<a href="${crashUrl(row.id)}">${row.title}</a> ${crashTags(row)}`,
      },
      { title: "Id", style: "optional", cell: ({ id }) => html`<code class="muted">${id}</code>` },
      { title: "Hits", style: "number optional", cell: ({ hits }) => count(hits) },
      { title: "First execution", style: "number optional", cell: (row) => count(row.first_exec) },
      { title: "Found", style: "number optional", cell: ({ foundAt }) => ago(foundAt, now) },
    ],
    "No bug found.",
  );
}

/** One row for each id, as `/crashes/<id>` picks it: the current one, or else the latest. */
function distinct(crashes: readonly CrashRow[]): CrashRow[] {
  const byId = new Map<string, CrashRow>();
  for (const crash of crashes) if (byId.get(crash.id)?.status !== "current") byId.set(crash.id, crash);
  return [...byId.values()];
}

export function crashesPage({ store, now, query }: PageContext): Page {
  const all = distinct(store.allCrashes());
  const kind = FINDING_KINDS.find((each) => each === query.kind);
  const chosen = all.filter((crash) => !kind || crash.kind === kind);
  const paging = new Paging(wholeNumber(query.page), chosen.length, PAGE_SIZE);
  const shown = paging.of(chosen);
  const counts = ({ status, suppressed }: CrashRow): boolean => status === "current" && !suppressed;
  const others = {
    Suppressed: shown.filter(({ status, suppressed }) => status === "current" && suppressed),
    "From other builds and models": shown.filter(({ status }) => status !== "current"),
  };
  const filters = FINDING_KINDS.filter((each) => all.some((crash) => crash.kind === each)).map((each) =>
    button(each, `/crashes?kind=${each}`, each === kind),
  );
  const body = [
    heading(
      "Crashes",
      [`${plural(all.filter(counts).length, "bug")} in the current build`],
      filters.length > 1 ? [button("all", "/crashes", !kind), ...filters] : [],
    ),
    (paging.offset === 0 || shown.some(counts)) && card("Current build", crashTable(shown.filter(counts), now)),
    Object.entries(others).map(([title, rows]) => rows.length > 0 && card(title, crashTable(rows, now))),
    paging.links(kind && { kind }),
  ];
  return { title: "Crashes", section: "Crashes", follows: true, body };
}
