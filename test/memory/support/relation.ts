/** The most events that a relation can hold. */
export const MAX_EVENTS = 32;

/** A binary relation on the events of one execution: for each event, a bit set of its successors. */
export class Relation {
  readonly rows = new Int32Array(MAX_EVENTS);

  static of(count: number, related: (from: number, to: number) => boolean): Relation {
    const relation = new Relation();
    for (let from = 0; from < count; from++)
      for (let to = 0; to < count; to++) if (related(from, to)) relation.rows[from] |= 1 << to;
    return relation;
  }

  or(...others: Relation[]): Relation {
    return this.map((row, from) => others.reduce((union, other) => union | other.rows[from], row));
  }

  and(other: Relation): Relation {
    return this.map((row, from) => row & other.rows[from]);
  }

  without(other: Relation): Relation {
    return this.map((row, from) => row & ~other.rows[from]);
  }

  /** Composition: a step of this, then one of each other in turn. */
  seq(...others: Relation[]): Relation {
    return others.reduce((sofar: Relation, other) => sofar.map((row) => other.image(row)), this);
  }

  optional(): Relation {
    return this.map((row, from) => row | (1 << from));
  }

  /** The reflexive and transitive closure. */
  star(): Relation {
    const closure = this.optional();
    for (let via = 0; via < MAX_EVENTS; via++)
      for (let from = 0; from < MAX_EVENTS; from++) if (closure.has(from, via)) closure.rows[from] |= closure.rows[via];
    return closure;
  }

  inverse(): Relation {
    return Relation.of(MAX_EVENTS, (from, to) => this.has(to, from));
  }

  has(from: number, to: number): boolean {
    return ((this.rows[from] >>> to) & 1) !== 0;
  }

  isEmpty(): boolean {
    return this.rows.every((row) => row === 0);
  }

  isIrreflexive(): boolean {
    return this.rows.every((_, event) => !this.has(event, event));
  }

  isAcyclic(): boolean {
    return this.seq(this.star()).isIrreflexive();
  }

  private image(events: number): number {
    let successors = 0;
    for (let rest = events; rest !== 0; rest &= rest - 1) successors |= this.rows[31 - Math.clz32(rest & -rest)];
    return successors;
  }

  private map(change: (row: number, from: number) => number): Relation {
    const result = new Relation();
    for (let from = 0; from < MAX_EVENTS; from++) result.rows[from] = change(this.rows[from], from);
    return result;
  }
}
