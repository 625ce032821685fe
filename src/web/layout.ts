import { REFRESH_SECONDS } from "./assets/script.js";
import { type Content, type Html, html } from "./html.js";

const SECTIONS = {
  Overview: "/",
  Crashes: "/crashes",
  Locks: "/locks",
  Coverage: "/coverage",
  Corpus: "/corpus",
  Yield: "/yield",
  Fleet: "/fleet",
} as const;

export interface Page {
  title: string;
  section?: keyof typeof SECTIONS;
  body: Content;
  /** Follows a running campaign. Pages that are for reading hold still. */
  follows?: boolean;
}

export interface Masthead {
  target: string;
  live: boolean;
}

export function layout(page: Page, masthead: Masthead | undefined): Html {
  const reloads = page.follows && masthead?.live;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${page.title}${masthead && ` · ${masthead.target}`} · Snarl</title>
<link rel="icon" href="/assets/icon.svg">
<link rel="stylesheet" href="/assets/style.css">
${page.follows && html`<script src="/assets/refresh.js" defer></script>`}
${reloads && html`<noscript><meta http-equiv="refresh" content="${3 * REFRESH_SECONDS}"></noscript>`}
</head>
<body>
<header><div class="bar">
  <a class="brand" href="/"><img src="/assets/icon.svg" alt="" width="24" height="24">Snarl</a>
  <nav class="pages">${Object.entries(SECTIONS).map(
    ([name, url]) => html`<a href="${url}"${name === page.section && html` aria-current="page"`}>${name}</a>`,
  )}</nav>
  <div id="state" data-refresh>${masthead && html`<span class="state${masthead.live && " live"}">${masthead.live ? "fuzzing" : "stopped"}</span>`}</div>
</div></header>
<main id="main" data-refresh>${page.body}</main>
</body>
</html>
`;
}
