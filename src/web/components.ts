import { count } from "./format.js";
import { type Content, type Html, html } from "./html.js";

export type Tone = "blue" | "green" | "red" | "amber" | "violet" | "teal" | "pink" | "grey";

export function tag(text: string, tone: Tone): Html {
  return html`<span class="tag ${tone}">${text}</span>`;
}

export function notice(content: Content, tone: Tone): Html {
  return html`<p class="notice ${tone}">${content}</p>`;
}

export function empty(text: string): Html {
  return html`<p class="empty">${text}</p>`;
}

export function button(text: string, url: string, current = false): Html {
  return html`<a class="button" href="${url}"${current && html` aria-current="true"`}>${text}</a>`;
}

/** A page's title, with a line of facts under it and buttons beside it. */
export function heading(title: Content, facts: readonly Content[], actions: readonly Content[] = []): Html {
  return html`<div class="heading"><div><h1>${title}</h1>
    <p class="facts">${facts.map((fact) => fact && html`<span>${fact}</span>`)}</p></div>
    <div class="actions">${actions}</div></div>`;
}

export function card(title: Content, body: Content, { aside, id }: { aside?: Content; id?: string } = {}): Html {
  return html`<section class="card"${id && html` id="${id}"`}>
    <header><h2>${title}</h2>${aside && html`<div class="muted">${aside}</div>`}</header>${body}</section>`;
}

export interface Figure {
  label: string;
  value: string;
  note: string;
  tone?: Tone;
}

export function figures(all: readonly Figure[]): Html {
  return html`<dl class="figures">${all.map(
    ({ label, value, note, tone }) =>
      html`<div class="card ${tone}"><dt>${label}</dt><dd>${value}<small>${note}</small></dd></div>`,
  )}</dl>`;
}

export function meter(part: number, whole: number, tone: Tone): Html {
  const width = whole > 0 ? ((100 * part) / whole).toFixed(1) : 0;
  return html`<svg class="meter ${tone}" aria-hidden="true"><rect width="${width}%" height="100%"/></svg>`;
}

export interface Column<Row> {
  title: string;
  cell: (row: Row) => Content;
  /** `main` takes the spare width and may wrap; `optional` is dropped on a narrow screen. */
  style?: "main" | "number" | "optional" | "number optional";
}

export function table<Row>(rows: readonly Row[], columns: readonly Column<Row>[], whenEmpty: string): Html {
  if (rows.length === 0) return empty(whenEmpty);
  return html`<div class="scroll"><table class="list">
    <thead><tr>${columns.map(({ title, style }) => html`<th class="${style}">${title}</th>`)}</tr></thead>
    <tbody>${rows.map((row) => html`<tr>${columns.map(({ cell, style }) => html`<td class="${style}">${cell(row)}</td>`)}</tr>`)}</tbody>
  </table></div>`;
}

/** One page of a long list. A number outside the list gives its nearest page. */
export class Paging {
  readonly offset: number;
  private readonly page: number;
  private readonly pages: number;

  constructor(
    requested: number,
    private readonly total: number,
    readonly size: number,
  ) {
    this.pages = Math.max(Math.ceil(total / size), 1);
    this.page = Math.min(Math.max(requested, 1), this.pages);
    this.offset = (this.page - 1) * size;
  }

  of<Item>(items: readonly Item[]): Item[] {
    return items.slice(this.offset, this.offset + this.size);
  }

  /** Links to the neighbouring pages, which keep the rest of the query. */
  links(query: Record<string, string> = {}): Content {
    const { page, pages, offset, size, total } = this;
    const to = (number: number): string => `?${new URLSearchParams({ ...query, page: String(number) })}`;
    return (
      pages > 1 &&
      html`<nav class="pager" aria-label="Pages of the list">${page > 1 && button("Previous", to(page - 1))}
        <span>${count(offset + 1)}–${count(Math.min(offset + size, total))} of ${count(total)}</span>
        ${page < pages && button("Next", to(page + 1))}</nav>`
    );
  }
}
