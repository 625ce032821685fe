import type { Frame } from "../model/finding.js";
import type { ModuleInfo } from "../module/module.js";
import { type Html, html } from "./html.js";

export function crashUrl(id: string): string {
  return `/crashes/${encodeURIComponent(id)}`;
}

/** Links places to the source that a module holds: the current build's, or that of a crash's own build. */
export class SourceLinks {
  private readonly readable: Set<string>;

  constructor(
    info: ModuleInfo,
    private readonly crash?: string,
  ) {
    this.readable = new Set(info.files.filter((file) => file.text !== undefined).map((file) => file.path));
  }

  url(file: string, line?: number): string {
    const page = this.crash === undefined ? "" : crashUrl(this.crash);
    return `${page}/source?${new URLSearchParams({ file })}${line ? `#L${line}` : ""}`;
  }

  /** `file:line`, as a link if there is a page for it. */
  place({ file, line }: Frame, style: "path" | "name" = "path"): Html {
    const text = `${style === "name" ? file.slice(file.lastIndexOf("/") + 1) : file}:${line}`;
    return this.readable.has(file)
      ? html`<a class="place" href="${this.url(file, line)}">${text}</a>`
      : html`<span class="place">${text}</span>`;
  }

  stack(frames: readonly Frame[]): Html {
    return html`<ol class="stack">${frames.map(
      (frame) => html`<li class="${frame.helper && "helper"}"><code>${frame.function}</code> ${this.place(frame)}</li>`,
    )}</ol>`;
  }
}
