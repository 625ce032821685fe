import { type Content, type Html, html } from "./html.js";

const KEYWORDS =
  "break|case|const|continue|default|do|else|enum|extern|for|goto|if|inline|return|sizeof|static|struct|switch|typedef|union|volatile|while";

/** Each alternative ends at the end of its line or of the file at the latest, so a scan never goes back. */
const TOKEN = new RegExp(
  String.raw`(?<comment>/\*[^]*?(?:\*/|$)|//[^\n]*)|(?<literal>"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?|\b\d\w*)|(?<keyword>#[a-z]+|\b(?:${KEYWORDS})\b)`,
  "g",
);

/** The lines of a C file, with comments, literals and keywords told apart. */
export function highlightedLines(text: string): Content[][] {
  const source = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const lines: Content[][] = [[]];
  const add = (piece: string, kind?: string): void => {
    piece.split("\n").forEach((part, index) => {
      if (index > 0) lines.push([]);
      if (part !== "") lines[lines.length - 1].push(kind ? html`<span class="${kind}">${part}</span>` : part);
    });
  };
  let end = 0;
  for (const { 0: token, index, groups } of source.matchAll(TOKEN)) {
    add(source.slice(end, index));
    add(token, groups?.comment ? "comment" : groups?.literal ? "literal" : "keyword");
    end = index + token.length;
  }
  add(source.slice(end));
  return lines;
}

export type LineMark = "concurrent" | "alone" | "ran" | "missed" | "blamed";

/** A sign beside each colour, for those who cannot tell the colours apart. */
export const MARK_SIGNS: Record<LineMark, string> = { concurrent: "‖", alone: "|", ran: "·", missed: "×", blamed: "▸" };

function row(code: Content, line: number, mark: LineMark | undefined, url?: string): Html {
  return html`<tr${!url && html` id="L${line}"`}${mark && html` class="${mark}"`}><th><a href="${url ?? `#L${line}`}">${line}</a></th><td class="mark">${mark && MARK_SIGNS[mark]}</td><td>${code}</td></tr>`;
}

/** A whole file, where `#L12` is line 12. */
export function sourceListing(text: string, markOf: (line: number) => LineMark | undefined): Html {
  const rows = highlightedLines(text).map((code, index) => row(code, index + 1, markOf(index + 1)));
  return html`<div class="scroll"><table class="source">${rows}</table></div>`;
}

const EXCERPT_CONTEXT = 3;

/** A line among its neighbours, each linked to the whole file. */
export function sourceExcerpt(text: string, line: number, urlOf: (line: number) => string): Html {
  const first = Math.max(line - EXCERPT_CONTEXT, 1);
  const rows = highlightedLines(text.split("\n", line + EXCERPT_CONTEXT).join("\n"))
    .slice(first - 1)
    .map((code, offset) =>
      row(code, first + offset, first + offset === line ? "blamed" : undefined, urlOf(first + offset)),
    );
  return html`<div class="scroll"><table class="source excerpt">${rows}</table></div>`;
}
