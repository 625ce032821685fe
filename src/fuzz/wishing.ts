// Turns events of a trace into wishes that meet the same events when its input runs again.
import { type Answer, type Hold, hold } from "../schedule/schedule.js";
import { Choice, ThreadKind } from "../schedule/scheduler.js";
import { Mark, type Trace } from "../schedule/trace.js";
import type { Random } from "../util/random.js";
import type { Story } from "./story.js";

/** Long enough for everyone else to do all that they did in an execution of so many steps. */
export function patienceFor(steps: number): number {
  return 2 * Math.ceil(steps) + 512;
}

/** The event is an interrupt handler's or a device's. */
export function isSource(trace: Trace, event: number): boolean {
  const kind = trace.kind(event);
  return kind === ThreadKind.Hardirq || kind === ThreadKind.Device;
}

/** Gives the event's choice another answer, half of the time the most extreme. */
export function answerAt(trace: Trace, event: number, random: Random): Answer {
  const [what, site, count] = [trace.what(event), trace.site(event), trace.size(event)];
  const choice: Choice = what - Mark.Chose;
  const answer = choice !== Choice.Value && random.oneIn(2) ? count - 1 : 1 + random.below(count - 1);
  let skip = 0;
  for (let earlier = 0; earlier < event; earlier++)
    if (trace.site(earlier) === site && trace.what(earlier) === what) skip++;
  return { kind: "answer", choice, site, skip, all: false, answer };
}

export function holdAt(trace: Trace, event: number, patience: number): Hold {
  const wish = hold(trace.site(event), patience);
  for (let earlier = 0; earlier < event; earlier++) if (passes(trace, earlier, wish.site)) wish.skip++;
  return wish;
}

/** Makes a hold at `from` last until the event `to` has happened. */
export function waitFor(wish: Hold, trace: Trace, story: Story, from: number, to: number): void {
  const runner = story.lives[to];
  wish.runner = runner.thread;
  wish.raises = isSource(trace, to);
  wish.until = trace.site(to);
  // An interrupt that is raised anew starts from its beginning, whatever it did in between.
  if (wish.raises) return;
  for (let event = from; event < to; event++)
    if (story.lives[event] === runner && passes(trace, event, wish.until)) wish.visits++;
}

/** Sources are born first, so they are at the start of the trace. */
export function raiseAny(wish: Hold, trace: Trace, random: Random): void {
  const sources: number[] = [];
  for (let event = 0; event < trace.length && trace.what(event) === Mark.Born; event++) {
    if (isSource(trace, event)) sources.push(trace.thread(event));
  }
  wish.raises = sources.length > 0;
  if (wish.raises) wish.runner = random.pick(sources);
}

function passes(trace: Trace, event: number, site: number): boolean {
  return trace.site(event) === site && trace.what(event) < Mark.Born;
}
