/** A litmus test. Every register and every variable is one 32-bit word, whatever its declared type. */
export interface LitmusTest {
  name: string;
  /** The shared variables, with their initial values. */
  variables: Map<string, Value>;
  threads: Thread[];
  /** What a state shows, in herd7's order. */
  shown: Place[];
  filter: Proposition | undefined;
  quantifier: Quantifier;
  condition: Proposition;
}

export type Quantifier = "exists" | "~exists" | "forall";

/** A number, or the address of the variable of this name. */
export type Value = number | string;

export interface Place {
  /** The thread whose register it is; -1 for a shared variable. */
  thread: number;
  name: string;
}

export type Proposition =
  | { kind: "constant"; holds: boolean }
  | { kind: "equals"; place: Place; to: Place | Value }
  | { kind: "not"; operand: Proposition }
  | { kind: "and" | "or"; operands: Proposition[] };

export interface Thread {
  /** Every name that it uses, with its initial value. A parameter is a register that holds an address. */
  registers: Map<string, Value>;
  body: Statement[];
}

export type Statement =
  | { kind: "assign"; target: Expression; value: Expression }
  | { kind: "evaluate"; value: Expression }
  | { kind: "if"; condition: Expression; taken: Statement[]; otherwise: Statement[] }
  | { kind: "while"; condition: Expression; body: Statement[] };

export type Expression =
  | { kind: "number"; value: number }
  | { kind: "register"; name: string }
  | { kind: "order"; name: string }
  | { kind: "dereference"; address: Expression }
  | { kind: "unary"; operator: string; operand: Expression }
  | { kind: "binary"; operator: string; left: Expression; right: Expression }
  | { kind: "call"; name: string; args: Expression[] };

/** As herd7 spells it. */
export function placeText({ thread, name }: Place): string {
  return thread < 0 ? `[${name}]` : `${thread}:${name}`;
}

/** Each place once, in herd7's order: registers by thread and name, then variables by name. */
export function sortPlaces(places: readonly Place[]): Place[] {
  const rank = (place: Place): number => (place.thread < 0 ? Number.MAX_SAFE_INTEGER : place.thread);
  const distinct = new Map(places.map((place) => [placeText(place), place]));
  return [...distinct.values()].sort((a, b) => rank(a) - rank(b) || (a.name < b.name ? -1 : 1));
}
