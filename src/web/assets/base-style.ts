/** Colours, the page's frame and the parts that every page uses. */
export const BASE_STYLE = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --sunken: #f8f9fb; --line: #e2e5ea; --text: #1a1f29; --muted: #5f6878;
  --blue: #2563d9; --green: #11805a; --red: #cf2a3c; --amber: #a35f00; --violet: #7a46d6; --teal: #0b7f93; --pink: #bb3582;
  --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0e1116; --card: #161a22; --sunken: #12161d; --line: #2a303c; --text: #e4e8ef; --muted: #98a2b3;
    --blue: #6ea3ff; --green: #4ccb98; --red: #ff7783; --amber: #eeb04c; --violet: #b794ff; --teal: #4fc6da; --pink: #f584c2;
  }
}
.blue { --tone: var(--blue) } .green { --tone: var(--green) } .red { --tone: var(--red) } .amber { --tone: var(--amber) }
.violet { --tone: var(--violet) } .teal { --tone: var(--teal) } .pink { --tone: var(--pink) } .grey { --tone: var(--muted) }

* { box-sizing: border-box }
html { scroll-padding-top: 30vh }
body { margin: 0; background: var(--page); color: var(--text); font: 14px/1.5 system-ui, -apple-system, "Segoe UI", "Liberation Sans", sans-serif }
a { color: var(--blue); text-decoration: none }
a:hover { text-decoration: underline }
:focus-visible { outline: 2px solid var(--blue); outline-offset: 2px }
code, pre, .place { font: 12.5px/1.55 var(--mono) }
pre { margin: 0; overflow-x: auto; tab-size: 8 }
h1 { margin: 0; font-size: 22px; line-height: 1.3; letter-spacing: -.01em; overflow-wrap: anywhere }
h2, figcaption { margin: 0; font-size: 14px; font-weight: 600; overflow-wrap: anywhere }
p { margin: 0 }

body > header { background: var(--card); border-bottom: 1px solid var(--line) }
.bar, main { max-width: 1280px; margin: 0 auto; padding: 0 24px }
.bar { display: flex; align-items: center; gap: 0 28px }
.brand { display: flex; align-items: center; gap: 8px; color: inherit; font-size: 16px; font-weight: 700; min-height: 52px }
.brand:hover { text-decoration: none }
nav.pages { display: flex; flex: 1; gap: 22px; overflow-x: auto }
nav.pages a { padding: 16px 0 13px; border-bottom: 2px solid transparent; color: var(--muted); font-weight: 500; white-space: nowrap; outline-offset: -2px }
nav.pages a:hover { color: var(--text); text-decoration: none }
nav.pages a[aria-current] { border-color: var(--blue); color: var(--text) }
.state { color: var(--muted); white-space: nowrap }
.state::before { content: ""; display: inline-block; width: 8px; height: 8px; margin-right: 7px; border-radius: 50%; background: currentColor }
.state.live { color: var(--green) }

main { display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px; padding-block: 24px 48px }
.heading { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: 12px 24px }
.heading > div { min-width: 0 }
.facts { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 16px; margin-top: 6px; color: var(--muted); overflow-wrap: anywhere }
.facts b { color: var(--text); font-weight: 500 }
.actions { display: flex; flex-wrap: wrap; gap: 8px }
.button { padding: 5px 12px; border: 1px solid var(--line); border-radius: 7px; background: var(--card); color: inherit; font-weight: 500; white-space: nowrap }
.button:hover, .button[aria-current] { border-color: var(--blue); text-decoration: none }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 360px), 1fr)); gap: 16px }
.columns.wide { grid-template-columns: repeat(auto-fit, minmax(min(100%, 480px), 1fr)); align-items: start }
.pile { display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px }
.card { min-width: 0; margin: 0; overflow: clip; border: 1px solid var(--line); border-radius: 10px; background: var(--card) }
.card > header { display: flex; flex-wrap: wrap; align-items: baseline; justify-content: space-between; gap: 2px 16px; padding: 11px 16px; border-bottom: 1px solid var(--line) }
.card > pre, .card > p, .padded { padding: 12px 16px }
.card:target { border-color: var(--blue) }
.card > .note { border-top: 1px solid var(--line) }
.muted, .note, .empty { color: var(--muted) }
.card > .empty { padding: 32px 16px; text-align: center }
.notice { padding: 10px 16px; border: 1px solid color-mix(in srgb, var(--tone) 35%, transparent); border-radius: 10px; background: color-mix(in srgb, var(--tone) 8%, var(--card)); overflow-wrap: anywhere }
.tag { display: inline-block; padding: 1px 8px; border-radius: 10px; background: color-mix(in srgb, var(--tone) 11%, transparent); color: var(--tone); font-size: 12px; font-weight: 600; white-space: nowrap }

.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 16px; margin: 0 }
.figures > div { padding: 12px 16px }
.figures dt, .figures small { display: block; color: var(--muted); font-size: 12.5px; font-weight: 400 }
.figures dd { margin: 0; color: var(--tone, inherit); font-size: 25px; font-weight: 650; line-height: 1.4; font-variant-numeric: tabular-nums }

.scroll { overflow-x: auto }
table { width: 100%; border-collapse: collapse }
th { color: var(--muted); font-size: 12px; font-weight: 500; text-align: left; white-space: nowrap }
.list th, .list td { padding: 8px 12px }
.list :is(th, td):first-child { padding-left: 16px }
.list :is(th, td):last-child { padding-right: 16px }
.list td { border-top: 1px solid var(--line); vertical-align: baseline; white-space: nowrap }
.list td.main { width: 100%; min-width: 220px; white-space: normal; overflow-wrap: anywhere }
.list td.main pre { max-height: 24em; white-space: pre-wrap }
.tasks { display: flex; flex-wrap: wrap; gap: 8px 24px }
.tasks pre { min-width: min(100%, 200px) }
.list tbody tr:hover { background: var(--sunken) }
.list .number { text-align: right; font-variant-numeric: tabular-nums }
.meter { width: 120px; height: 8px; border-radius: 4px; background: var(--line) }
.meter rect { fill: var(--tone) }
.meter.long { width: min(240px, 20vw) }
.list .stack { padding: 0 }
.list .stack + * { margin-top: 4px }
.list tr:has(:target) { background: color-mix(in srgb, var(--blue) 10%, transparent) }
.pager { display: flex; align-items: center; justify-content: center; gap: 16px; color: var(--muted) }
.place { overflow-wrap: anywhere }
span.place, .helper { color: var(--muted) }
.stack { margin: 0; padding: 10px 16px; list-style: none }
.stack li { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0 16px; overflow-wrap: anywhere }
.legend { display: flex; flex-wrap: wrap; gap: 4px 18px; color: var(--muted); font-size: 12.5px }
.key { display: inline-block; width: 10px; height: 10px; margin-right: 6px; border-radius: 50%; background: var(--tone); vertical-align: -1px }

@media (max-width: 760px) {
  .bar, main { padding-inline: 12px }
  .bar { flex-wrap: wrap; justify-content: space-between }
  nav.pages { order: 3; flex-basis: 100%; gap: 15px; font-size: 13px }
  nav.pages a { padding: 4px 0 9px }
  main, .figures, .columns { gap: 12px }
  .optional { display: none }
  .list td.main { min-width: 140px }
  .meter { width: 56px }
}
`;
