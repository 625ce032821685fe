/** Charts, timelines, source listings and the lock graph. */
export const FIGURE_STYLE = `
svg text { fill: var(--muted); font-size: 11.5px; font-variant-numeric: tabular-nums }
svg .rule { stroke: var(--line) }

.chart { padding: 12px 24px 34px 52px }
.chart figcaption { margin: 0 0 18px -36px }
.plot, .plot svg, .activity svg { display: block; overflow: visible }
.plot .curve { fill: none; stroke: var(--tone); stroke-width: 2; stroke-linejoin: round; vector-effect: non-scaling-stroke }
.plot .area { fill: var(--tone); opacity: .1 }
.plot circle { fill: var(--tone) }
.probe rect { fill: transparent }
.probe g { display: none; pointer-events: none }
.probe:hover g { display: inline }
.probe line { stroke: var(--muted); stroke-dasharray: 3 3 }
.probe text { fill: var(--text); font-size: 12.5px }

.thread-0 { --thread: var(--blue) } .thread-1 { --thread: var(--green) } .thread-2 { --thread: var(--violet) }
.thread-3 { --thread: var(--teal) } .thread-4 { --thread: var(--pink) } .thread-5 { --thread: var(--amber) }
.thread-other { --thread: var(--muted) }
.bug { --tone: var(--red) } .reordered { --tone: var(--amber) }
.activity { padding: 14px 24px 0 176px }
.activity text { fill: var(--thread); font-size: 12px; font-weight: 600 }
.activity rect { fill: var(--thread); opacity: .7 }
.activity rect:hover { opacity: 1 }
.activity circle { fill: var(--tone); stroke: var(--card); stroke-width: 2 }
.activity + .legend { justify-content: flex-end; padding: 6px 24px 12px }
.lanes { table-layout: fixed; border-top: 1px solid var(--line) }
.lanes-2 { min-width: 540px } .lanes-3 { min-width: 760px } .lanes-4 { min-width: 960px } .lanes-5 { min-width: 1160px }
.lanes th { padding: 7px 12px; border-bottom: 1px solid var(--line); background: var(--sunken) }
.lanes td { padding: 0; vertical-align: bottom }
.lanes :is(th, td) + :is(th, td) { border-left: 1px solid var(--line) }
.lanes .step { width: 84px; padding: 3px 12px; color: var(--muted); font-size: 12px; text-align: right; font-variant-numeric: tabular-nums }
.lanes td[class^="thread-"] { box-shadow: inset 3px 0 var(--thread); background: color-mix(in srgb, var(--thread) 5%, transparent) }
.lanes .thread { padding: 5px 12px 0; color: var(--thread); font-size: 12px; font-weight: 600; overflow-wrap: anywhere }
.event { display: flex; flex-wrap: wrap; align-items: baseline; justify-content: space-between; gap: 0 12px; margin-left: 3px; padding: 2px 10px 2px 9px; color: var(--muted) }
.event code { overflow-wrap: anywhere }
.event .place { margin-left: auto; font-size: 11.5px }
.event.relevant, .event.call { color: var(--text) }
.event.call code, .event.relevant:is(.read, .write) code { font-weight: 600 }
.event.bug, .event.reordered { background: color-mix(in srgb, var(--tone) 13%, transparent); color: var(--tone) }
.event.bug code { font-weight: 600 }
.lanes .fold td { padding: 2px 12px; border-block: 1px dashed var(--line); background: var(--sunken); font-size: 12px; text-align: center }
.lanes .fold a { color: var(--muted) }
.lanes tr:target, .source tr:target { outline: 2px solid var(--blue); outline-offset: -2px }

.source { font: 12.5px/1.6 var(--mono) }
.source td { padding: 0 16px 0 12px; white-space: pre; tab-size: 8 }
.source.excerpt td { tab-size: 4 }
.source th { width: 1%; min-width: 56px; padding: 0 10px; border-right: 3px solid var(--tone, transparent); font: inherit; text-align: right; user-select: none }
.source th a { color: var(--muted) }
.source .mark { width: 1%; padding: 0 0 0 8px; color: var(--tone); user-select: none }
.source tr { background: color-mix(in srgb, var(--tone, transparent) 10%, transparent) }
.source .comment { color: var(--muted) } .source .keyword { color: var(--violet) } .source .literal { color: var(--teal) }
.concurrent { --tone: var(--green) } .alone { --tone: var(--amber) } .ran { --tone: var(--muted) }
.missed, .blamed { --tone: var(--red) }
.scroll + .stack { border-top: 1px solid var(--line) }

.graph { display: block; max-width: 100%; height: auto; margin: 0 auto }
.graph.large { max-width: none }
.graph rect { fill: var(--sunken); stroke: color-mix(in srgb, var(--muted) 55%, transparent) }
.graph text { fill: var(--text); font: 12px var(--mono) }
.graph .line { fill: none; stroke: var(--muted); stroke-width: 1.2; marker-end: url(#arrow); opacity: .7 }
.graph .reach { fill: none; stroke: transparent; stroke-width: 12 }
.graph #arrow { fill: var(--muted) } .graph #cycle-arrow { fill: var(--red) }
.graph .cycle rect { fill: color-mix(in srgb, var(--red) 10%, var(--card)); stroke: var(--red) }
.graph .cycle .line { stroke: var(--red); stroke-width: 2; marker-end: url(#cycle-arrow); opacity: 1 }
.graph a:hover { text-decoration: none }
.graph :is(a:hover, .chosen) :is(rect, .line) { stroke-width: 2.5; opacity: 1 }
`;
