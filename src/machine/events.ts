import type { Observer } from "./observer.js";

export type Events = Required<Observer>;

const ARGUMENT_COUNTS: Record<keyof Observer, number> = {
  snapshot: 0,
  begin: 0,
  end: 0,
  approach: 1,
  paused: 1,
  access: 1,
  deviceAccess: 1,
  reordered: 3,
  fence: 2,
  release: 2,
  acquire: 2,
  lockAttempt: 3,
  locked: 2,
  unlocked: 2,
  badUnlock: 3,
  notHeld: 3,
  heldLockLost: 2,
  deadlock: 1,
  maySleep: 2,
  interruptsEnabled: 1,
  unbalanced: 2,
  started: 1,
  called: 1,
  returned: 1,
  stepped: 1,
  allocated: 2,
  freed: 2,
  badFree: 3,
  compared: 5,
  comparedBytes: 4,
  printed: 2,
};

/** A set of observers, behind one object that passes each event to those that implement it. */
export interface Audience {
  events: Events;
  wantsComparisons: boolean;
  wantsOutput: boolean;
}

/**
 * The fan-out is generated, from the fixed names above, so that every call has its own call site
 * and V8 can inline it. A shared loop over observers would be megamorphic, on every access.
 */
export function gather(observers: readonly Observer[]): Audience {
  const methods = Object.entries(ARGUMENT_COUNTS).map(([name, count]) => {
    const list = ["a", "b", "c", "d", "e"].slice(0, count).join();
    const calls = observers.flatMap((observer, i) =>
      observer[name as keyof Observer] ? [`o${i}.${name}(${list})`] : [],
    );
    const body = name === "deadlock" ? `return [${calls.join()}].includes(true)` : calls.join(";");
    return `${name}(${list}) { ${body} }`;
  });
  const create = new Function(...observers.map((_, i) => `o${i}`), `return new (class { ${methods.join("\n")} })()`);
  return {
    events: create(...observers),
    wantsComparisons: observers.some((observer) => observer.compared ?? observer.comparedBytes),
    wantsOutput: observers.some((observer) => observer.printed),
  };
}
