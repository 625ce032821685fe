import { type FileCoverage, lineCoverage } from "../../export/line-coverage.js";
import type { ModuleInfo } from "../../module/module.js";
import type { Answer, Concurrency } from "../analyst.js";
import { button, card, figures, heading, notice, table } from "../components.js";
import { NotFound, type PageContext } from "../context.js";
import { count, percent, plural } from "../format.js";
import { type Content, type Html, html } from "../html.js";
import type { Page } from "../layout.js";
import { SourceLinks } from "../links.js";
import { MARK_SIGNS, sourceListing } from "../source-listing.js";

const MEANINGS = {
  concurrent: "ran alongside another task",
  alone: "ran only alone",
  ran: "ran",
  missed: "never ran",
} as const;
type State = keyof typeof MEANINGS;
const STATES = Object.keys(MEANINGS) as State[];
const MAX_UNREACHED = 200;

interface MarkedFile extends FileCoverage {
  marks: Map<number, State>;
  counts: Record<State, number>;
}

function marked(file: FileCoverage, concurrency: Concurrency | undefined): MarkedFile {
  const shared = concurrency?.lines.get(file.path);
  const marks = new Map<number, State>();
  const counts = { concurrent: 0, alone: 0, ran: 0, missed: 0 };
  for (const [line, ran] of file.lines) {
    const concurrent = shared?.get(line);
    const state = !ran ? "missed" : concurrent === undefined ? "ran" : concurrent ? "concurrent" : "alone";
    marks.set(line, state);
    counts[state]++;
  }
  return { ...file, marks, counts };
}

function shortfall({ value, error }: Answer<Concurrency>): Content {
  if (!value) return notice(`Which lines ran concurrently is not known: ${error}.`, "amber");
  const progress = `${count(value.replayed)} of ${count(value.entries)} corpus entries`;
  return (
    value.replayed < value.entries && notice(`Concurrent lines are from ${progress} so far. Reload for more.`, "blue")
  );
}

async function markedFiles({ store, campaign, analyst }: PageContext) {
  const answer = await analyst.concurrency();
  const { info } = store.module(campaign.build);
  const files = lineCoverage(info, store.coverage()).map((file) => marked(file, answer.value));
  return { info, files, warning: shortfall(answer) };
}

function legend(): Html {
  const key = (state: State): Html =>
    html`<span><i class="key ${state}"></i>${MEANINGS[state]} <code>${MARK_SIGNS[state]}</code></span>`;
  return html`<p class="legend">${STATES.map(key)}</p>`;
}

function bar({ lines, linesRun, counts }: MarkedFile): Html {
  return html`<svg class="meter long" aria-hidden="true"><rect class="ran" width="${percent(linesRun, lines.size)}" height="100%"/>
    <rect class="alone" width="${percent(counts.concurrent + counts.alone, lines.size)}" height="100%"/>
    <rect class="concurrent" width="${percent(counts.concurrent, lines.size)}" height="100%"/></svg>`;
}

function totals(files: readonly MarkedFile[]): Html {
  const sum = (pick: (file: MarkedFile) => number): number => files.reduce((total, file) => total + pick(file), 0);
  const lines = sum((file) => file.lines.size);
  const concurrent = sum((file) => file.counts.concurrent);
  const share = (label: string, part: number, whole: number) => ({
    label,
    value: percent(part, whole),
    note: `${count(part)} of ${count(whole)}`,
  });
  return figures([
    share(
      "Lines run",
      sum((file) => file.linesRun),
      lines,
    ),
    share("Of lines that touched shared state, concurrent", concurrent, concurrent + sum((file) => file.counts.alone)),
    share(
      "Functions run",
      sum((file) => file.functions.filter(({ ran }) => ran).length),
      sum((file) => file.functions.length),
    ),
  ]);
}

function unreachedCard(files: readonly MarkedFile[], links: SourceLinks): Content {
  const unreached = files.flatMap(({ path, functions }) =>
    functions
      .filter(({ ran }) => !ran)
      .map(({ name, line }) => ({ function: name, file: path, line, column: 0, helper: false })),
  );
  const aside = unreached.length > MAX_UNREACHED && `the first ${MAX_UNREACHED} of ${count(unreached.length)}`;
  return (
    unreached.length > 0 &&
    card("Functions that no execution ran", links.stack(unreached.slice(0, MAX_UNREACHED)), { aside })
  );
}

export async function coveragePage(context: PageContext): Promise<Page> {
  const { info, files, warning } = await markedFiles(context);
  const { edgesFound, edgesTotal } = context.campaign;
  const links = new SourceLinks(info);
  const list = table(
    files,
    [
      {
        title: "File",
        style: "main",
        cell: ({ path }) => html`<a class="place" href="${links.url(path)}">${path}</a>`,
      },
      { title: "", cell: bar },
      { title: "Run", style: "number", cell: (file) => percent(file.linesRun, file.lines.size) },
      { title: "Concurrent", style: "number optional", cell: (file) => count(file.counts.concurrent) },
      { title: "Only alone", style: "number optional", cell: (file) => count(file.counts.alone) },
      { title: "Never ran", style: "number optional", cell: (file) => count(file.counts.missed) },
      { title: "Lines", style: "number optional", cell: (file) => count(file.lines.size) },
    ],
    "The build has no source of its own.",
  );
  const facts = [
    plural(files.length, "file"),
    `${count(edgesFound)} of ${plural(edgesTotal, "branch", "branches")} covered`,
  ];
  const body = [
    heading("Coverage", facts, [button("lcov", "/export/lcov")]),
    warning,
    totals(files),
    card("Files", list, { aside: legend() }),
    unreachedCard(files, links),
  ];
  return { title: "Coverage", section: "Coverage", body };
}

/** Source comes from the module and never from the disk, so it is what ran. */
export function sourceText(info: ModuleInfo, file: string): string {
  const text = info.files.find(({ path }) => path === file)?.text;
  if (text === undefined) throw new NotFound(`This build holds no source file ${file}.`);
  return text;
}

export async function sourcePage(context: PageContext): Promise<Page> {
  const { file = "" } = context.query;
  const { info, files, warning } = await markedFiles(context);
  const text = sourceText(info, file);
  const coverage = files.find(({ path }) => path === file);
  const facts = coverage
    ? STATES.map((state) => html`<b>${plural(coverage.counts[state], "line")}</b> ${MEANINGS[state]}`)
    : [];
  const listing = sourceListing(text, (line) => coverage?.marks.get(line));
  const body = [heading(file, facts), warning, card("Source", listing, { aside: legend() })];
  return { title: file, section: "Coverage", body };
}
