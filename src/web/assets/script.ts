export const REFRESH_SECONDS = 3;

/** Keeps a page current without losing the reader's place. Pages are complete without it. */
export const SCRIPT = `"use strict";
const busy = () => document.hidden || !getSelection().isCollapsed || document.querySelector("main :focus-visible, .probe:hover");

async function refresh() {
  const response = await fetch(location.href);
  if (!response.ok) throw new Error(response.statusText);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  document.title = page.title;
  for (const part of document.querySelectorAll("[data-refresh]")) {
    const fresh = page.getElementById(part.id);
    if (!fresh || fresh.innerHTML === part.innerHTML) continue;
    const offsets = [...part.querySelectorAll(".scroll")].map((box) => box.scrollLeft);
    part.replaceChildren(...fresh.childNodes);
    part.querySelectorAll(".scroll").forEach((box, index) => { box.scrollLeft = offsets[index] ?? 0; });
  }
}

async function poll() {
  try {
    if (!busy()) await refresh();
  } catch {
    const state = document.querySelector(".state");
    state.className = "state";
    state.textContent = "disconnected";
  }
  setTimeout(poll, ${REFRESH_SECONDS * 1000});
}

setTimeout(poll, ${REFRESH_SECONDS * 1000});
`;
