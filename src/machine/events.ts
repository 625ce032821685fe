import type { Observer } from "./observer.js";

export interface Events extends Required<Observer> {
  /** While set, it gets every event instead. So the machine calls one object, whoever is listening. */
  detour: Events | undefined;
}

const ARGUMENT_COUNTS: Record<keyof Observer, number> = {
  snapshot: 0,
  forget: 0,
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

type Fanout = new (...observers: Observer[]) => Events;

/** By the classes of their observers, so that all machines of one kind look alike to V8. */
const fanouts = new Map<string, Fanout>();

/**
 * The fan-out is generated, from the fixed names above, so that every call has its own call site
 * and V8 can inline it. A shared loop over observers would be megamorphic, on every access.
 */
function fanOut(observers: readonly Observer[]): Events {
  const names = observers.map((_, i) => `o${i}`);
  const methods = Object.entries(ARGUMENT_COUNTS).map(([name, count]) => {
    const call = `${name}(${["a", "b", "c", "d", "e"].slice(0, count).join()})`;
    const calls = names.filter((_, i) => observers[i][name as keyof Observer]).map((each) => `this.${each}.${call}`);
    const body = name === "deadlock" ? `return [${calls.join()}].includes(true)` : calls.join(";");
    return `${call} { if (this.detour !== undefined) return this.detour.${call}; ${body} }`;
  });
  const fields = names.map((name) => `this.${name} = ${name};`).join("");
  const source = `return class { constructor(${names.join()}) { this.detour = undefined; ${fields} } ${methods.join("\n")} }`;
  const key = observers.map((observer) => observer.constructor.name).join() + source;
  const Fanout = fanouts.get(key) ?? (new Function(source)() as Fanout);
  fanouts.set(key, Fanout);
  return new Fanout(...observers);
}

export function gather(observers: readonly Observer[]): Audience {
  return {
    events: fanOut(observers),
    wantsComparisons: observers.some((observer) => observer.compared ?? observer.comparedBytes),
    wantsOutput: observers.some((observer) => observer.printed),
  };
}
