import { BASE_STYLE } from "./base-style.js";
import { FIGURE_STYLE } from "./figure-style.js";
import { SCRIPT } from "./script.js";

/** Two threads that cross. */
const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32" fill="none" stroke-width="3.5" stroke-linecap="round">
<path stroke="#3b82f6" d="M3 8c9 0 20 2 20 10 0 4-3 6-6 6s-6-2-6-6"/><path stroke="#ef4456" d="M29 8c-9 0-20 2-20 10 0 6 8 9 20 9"/></svg>`;

/** Served under `/assets/`. They are part of the bundle, so no request ever names a file. */
export const ASSETS: ReadonlyMap<string, { type: string; body: string }> = new Map([
  ["style.css", { type: "text/css; charset=utf-8", body: BASE_STYLE + FIGURE_STYLE }],
  ["refresh.js", { type: "text/javascript; charset=utf-8", body: SCRIPT }],
  ["icon.svg", { type: "image/svg+xml", body: ICON }],
]);
