import { replayCommand } from "../../export/crash.js";
import { findingStacks, type LabelledStack } from "../../export/finding-stacks.js";
import type { Reproducer } from "../../model/records.js";
import type { ModuleInfo } from "../../module/module.js";
import { findingText } from "../../report/finding-text.js";
import type { CrashRow, StoreReader } from "../../store/index.js";
import { button, card, empty, heading, notice } from "../components.js";
import { NotFound, type PageContext, wholeNumber } from "../context.js";
import { count, plural, utc } from "../format.js";
import { type Content, type Html, html } from "../html.js";
import type { Page } from "../layout.js";
import { crashUrl, SourceLinks } from "../links.js";
import { sourceExcerpt, sourceListing } from "../source-listing.js";
import { PAGE_EVENTS } from "../timeline/excerpt.js";
import { swimLanes, type TimelineLinks } from "../timeline/swim-lanes.js";
import { sourceText } from "./coverage.js";
import { crashTable, crashTags, kindTag } from "./crashes.js";

/** A hang of hundreds of threads has a stack for each; the report holds them all. */
const MAX_STACK_CARDS = 8;

export function findCrash(store: StoreReader, id: string): CrashRow {
  const crash = store.crash(id);
  if (!crash) throw new NotFound(`This campaign holds no crash ${id}.`);
  return crash;
}

function timelineLinks(crash: CrashRow, info: ModuleInfo): TimelineLinks {
  return { source: new SourceLinks(info, crash.id), unfold: (from) => `${crashUrl(crash.id)}/timeline?from=${from}` };
}

function stackCard({ label, frames, place }: LabelledStack, info: ModuleInfo, links: SourceLinks): Html {
  const text = info.files.find(({ path }) => path === place.file)?.text;
  const excerpt = text !== undefined && sourceExcerpt(text, place.line, (line) => links.url(place.file, line));
  return card(label, [excerpt, links.stack(frames)]);
}

function programCard(crash: CrashRow, { runs, minimized }: Reproducer): Html {
  const programs = runs.map(
    ({ program }, index) =>
      html`<pre>${runs.length > 1 && html`<span class="muted"># run ${index + 1} of ${runs.length}\n</span>`}${program.trimEnd() || "main()"}</pre>`,
  );
  const command = html`<p class="note"><code>${replayCommand(crash)} --trace</code></p>`;
  return card("Program", [programs, command], { aside: minimized ? "minimised" : "not minimised", id: "program" });
}

function relatedCard({ store, now }: PageContext, crash: CrashRow): Content {
  const { build, model } = crash;
  const related = store.related(crash).flatMap((id) => store.crash(id, { build, model }) ?? []);
  return related.length > 0 && card("Related crashes", crashTable(related, now), { aside: "seen in the same run" });
}

function caveats({ evidence, status, build, model }: CrashRow): Content {
  const origin = `This crash is of build ${build.slice(0, 8)} under ${model}, not of the current build and model.`;
  return [
    evidence === "predicted" && notice("A detector predicts this bug. No saved run shows the fault itself.", "amber"),
    status !== "current" && notice(`${origin} The source shown is that build's.`, "blue"),
  ];
}

function crashFacts(crash: CrashRow, { options }: Reproducer): Content[] {
  return [
    html`${kindTag(crash.kind)} ${crashTags(crash)}`,
    html`id <b>${crash.id}</b>`,
    html`model <b>${options.model}</b>`,
    html`<b>${plural(crash.hits, "hit")}</b>`,
    html`first at execution <b>${count(crash.first_exec)}</b>`,
    crash.node !== null && html`on node <b>${crash.node}</b>`,
    utc(crash.foundAt),
  ];
}

export async function crashPage(context: PageContext): Promise<Page> {
  const { store, analyst, path } = context;
  const crash = findCrash(store, path.id);
  const reproducer = store.reproducer(crash);
  const { info } = store.module(crash.build);
  const links = timelineLinks(crash, info);
  const stacks = findingStacks(reproducer.finding).slice(0, MAX_STACK_CARDS);
  const { value: view, error } = await analyst.timeline(crash);
  const body = [
    heading(crash.title, crashFacts(crash, reproducer), [button("Download", `${crashUrl(crash.id)}/download`)]),
    caveats(crash),
    stacks.length > 0 &&
      html`<div class="columns wide">${stacks.map((stack) => stackCard(stack, info, links.source))}</div>`,
    programCard(crash, reproducer),
    card("Timeline", view ? swimLanes(view, links) : empty(`No timeline: ${error}.`), {
      aside: view?.rows.some(({ type }) => type === "fold") && html`<a href="${links.unfold(0)}">Every event</a>`,
      id: "timeline",
    }),
    card("Report", html`<pre>${findingText(reproducer.finding, { color: false })}</pre>`, { id: "report" }),
    relatedCard(context, crash),
  ];
  return { title: crash.title, section: "Crashes", body };
}

function backTo(crash: CrashRow): Html {
  return html`<a href="${crashUrl(crash.id)}">${crash.title}</a>`;
}

/** Every event of a crash's run, a page at a time. */
export async function timelinePage({ store, analyst, path, query }: PageContext): Promise<Page> {
  const crash = findCrash(store, path.id);
  const links = timelineLinks(crash, store.module(crash.build).info);
  const from = wholeNumber(query.from);
  const { value: view, error } = await analyst.timeline(crash, from);
  const moves = [
    from > 0 && button("Earlier", links.unfold(Math.max(from - PAGE_EVENTS, 0))),
    view && from + PAGE_EVENTS < view.activity.events && button("Later", links.unfold(from + PAGE_EVENTS)),
  ];
  const body = [
    heading("Timeline", [backTo(crash)], moves),
    card("Every event", view ? swimLanes(view, links) : empty(`No timeline: ${error}.`)),
  ];
  return { title: `Timeline of ${crash.id}`, section: "Crashes", body };
}

/** A file as it was when the crash was found, with the lines of its stacks marked. */
export function crashSourcePage({ store, path, query }: PageContext): Page {
  const crash = findCrash(store, path.id);
  const { file = "" } = query;
  const text = sourceText(store.module(crash.build).info, file);
  const frames = findingStacks(store.reproducer(crash).finding).flatMap((stack) => stack.frames);
  const lines = new Set(frames.filter((frame) => frame.file === file).map(({ line }) => line));
  const listing = sourceListing(text, (line) => (lines.has(line) ? "blamed" : undefined));
  const body = [
    heading(file, [backTo(crash), html`build <b>${crash.build.slice(0, 8)}</b>`]),
    card("Source", listing, { aside: "marked lines are on the report's stacks" }),
  ];
  return { title: file, section: "Crashes", body };
}
