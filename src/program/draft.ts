import { type Argument, type Call, EMPTY_PROGRAM, type Program } from "../model/program.js";
import type { Random } from "../util/random.js";
import { argumentAt, buildArguments, callOf, resource, variableAt, withArgument } from "./arguments.js";
import { integer } from "./integers.js";
import { countCalls, freshVariable, type Lanes, lanesOf, type Position, positionOf, SETUP } from "./lanes.js";
import { link } from "./repair.js";
import type { ResourceType, Slot, Syscall, Syscalls } from "./types.js";
import type { Values } from "./values.js";

/** Mutators stop growing a program here. Seeds may be larger. */
const GROWTH_LIMIT = 96;
/** Below this many nested producers any will do; beyond it only those that lead towards a root. */
const FREE_NESTING = 2;

/** A program being generated or mutated. One object serves a whole campaign. */
export class Draft {
  lanes: Lanes = [[]];
  private nextVariable = 0;
  private readonly producers = new Map<string | undefined, Syscall[]>();
  private readonly takers = new Map<string | undefined, Syscall[]>();
  /** Types that admit the same values share a number. */
  private readonly families = new Map<Slot["type"], number>();

  constructor(
    readonly syscalls: Syscalls,
    readonly random: Random,
    readonly values: Values,
  ) {
    const add = (map: Map<string | undefined, Syscall[]>, kind: string, syscall: Syscall): unknown =>
      map.set(kind, [...(map.get(kind) ?? []), syscall]);
    const spellings = new Map<string, number>();
    for (const syscall of syscalls) {
      for (const { type } of syscall.slots) {
        const spelling = type.kind === "resource" ? type.name : Object.values(type).join();
        if (!spellings.has(spelling)) spellings.set(spelling, spellings.size);
        this.families.set(type, spellings.get(spelling) as number);
      }
      if (syscall.produces !== undefined) add(this.producers, syscall.produces, syscall);
      for (const { type } of syscall.resources) add(this.takers, type.name, syscall);
    }
  }

  open(program: Program = EMPTY_PROGRAM): this {
    this.lanes = lanesOf(program);
    this.nextVariable = freshVariable(this.lanes);
    return this;
  }

  close(): Program {
    return link(this.lanes, this.syscalls);
  }

  get size(): number {
    return countCalls(this.lanes);
  }

  get room(): number {
    return GROWTH_LIMIT - this.size;
  }

  anyCall(): Position | undefined {
    const { size } = this;
    return size === 0 ? undefined : positionOf(this.lanes, this.random.below(size));
  }

  /** A place for a call: mostly in a task, and often at a lane's end, where the most state has built up. */
  anyGap(): Position {
    const { lanes, random } = this;
    if (lanes.length === 1) lanes.push([]);
    const lane = random.oneIn(5) ? SETUP : 1 + random.below(lanes.length - 1);
    return { lane, index: random.oneIn(2) ? lanes[lane].length : random.below(lanes[lane].length + 1) };
  }

  /** Half of the time, one that has to do with a call that the program holds already. */
  anySyscall(): Syscall {
    const { random, syscalls } = this;
    const at = random.oneIn(2) ? this.anyCall() : undefined;
    if (!at) return random.pick(syscalls);
    const present = syscalls[this.lanes[at.lane][at.index].syscall];
    const kind = present.produces ?? present.resources[0]?.type.name;
    const related = this.takers.get(kind);
    // People declare the calls of one subsystem together.
    const neighbour = syscalls[present.index + random.below(7) - 3] ?? random.pick(syscalls);
    return related && !random.oneIn(4) ? random.pick(related) : neighbour;
  }

  /** Adds a new call at `at`, and before it the calls that make its resources. Moves `at` past them all. */
  insert(syscall: Syscall, at: Position, nesting = 0): Call {
    const args = buildArguments(syscall.parameters, (type) => this.generate(type, at, nesting));
    const call = callOf(syscall, args, syscall.produces === undefined ? -1 : this.nextVariable++);
    this.lanes[at.lane].splice(at.index++, 0, call);
    return call;
  }

  /**
   * Like `insert`, but the new call mostly works on the same resources and keys as the last of `neighbours` to have one.
   * Its other values are those of `example`, a call of the same syscall.
   */
  insertBeside(neighbours: readonly Call[], syscall: Syscall, at: Position, example?: Call): void {
    const { random } = this;
    let call = this.insert(syscall, at);
    for (const { path, type } of syscall.slots) {
      let shared: Argument | undefined;
      for (let i = neighbours.length - 1; i >= 0 && !shared; i--) shared = this.valueLike(type, neighbours[i]);
      const isOwn = type.kind !== "resource" && example !== undefined;
      const takesShared = isOwn ? neighbours.at(-1)?.syscall !== syscall.index && !random.oneIn(3) : !random.oneIn(8);
      if (shared && takesShared) call = withArgument(call, syscall, path, shared);
      else if (isOwn) call = withArgument(call, syscall, path, argumentAt(example, path));
    }
    this.lanes[at.lane][at.index - 1] = call;
  }

  /** The call with two arguments of one type the other way round, as in `transfer(b, a)`. Nothing if it has none. */
  mirror(call: Call): Call | undefined {
    const syscall = this.syscalls[call.syscall];
    for (const first of syscall.slots) {
      const second = syscall.slots.findLast(({ type }) => this.families.get(type) === this.families.get(first.type));
      if (!second || second === first) continue;
      const half = withArgument(call, syscall, first.path, argumentAt(call, second.path));
      return withArgument(half, syscall, second.path, argumentAt(call, first.path));
    }
    return undefined;
  }

  /** A value for a call at `at`. A producer may be added before it, which moves `at` on. */
  generate(type: Slot["type"], at: Position, nesting = 0): Argument {
    if (type.kind === "resource") return resource(type, this.chooseVariable(type, at, nesting));
    // Calls meet only if they name the same key, which chance will not bring about in a wide range.
    const other = this.random.oneIn(2) ? this.anyCall() : undefined;
    const shared = other && this.valueLike(type, this.lanes[other.lane][other.index]);
    if (shared) return shared;
    return type.kind === "buf" ? this.values.buffer(type) : integer(this.values.integer(type));
  }

  /**
   * Copies calls, giving their results new variables. `renamed` maps the old ones to the new; others
   * stay as they are, or with `foreign`, which says that they belong to another program, are bound anew.
   */
  copy(calls: readonly Call[], renamed = new Map<number, number>(), foreign = false): Call[] {
    return calls.map((original) => {
      const syscall = this.syscalls[original.syscall];
      let call = original;
      for (const slot of syscall.resources) {
        const old = variableAt(call, slot);
        const variable = renamed.get(old) ?? (foreign && old >= 0 ? UNBOUND : old);
        if (variable !== old) call = withArgument(call, syscall, slot.path, resource(slot.type, variable));
      }
      if (call.result < 0) return call;
      renamed.set(call.result, this.nextVariable);
      return callOf(syscall, call.args, this.nextVariable++);
    });
  }

  /** The variables of a kind that a call at `at` may name, oldest first. */
  visible(kind: string, at: Position, fromOtherTasks = false): number[] {
    const variables: number[] = [];
    for (let lane = 0; lane < this.lanes.length; lane++) {
      if (lane !== at.lane && lane !== SETUP && (!fromOtherTasks || at.lane === SETUP)) continue;
      const calls = this.lanes[lane];
      for (let index = 0; index < (lane === at.lane ? at.index : calls.length); index++) {
        if (this.syscalls[calls[index].syscall].produces === kind) variables.push(calls[index].result);
      }
    }
    return variables;
  }

  /** What the call returns or takes that is of this very type. */
  private valueLike(type: Slot["type"], call: Call): Argument | undefined {
    const { slots, produces } = this.syscalls[call.syscall];
    if (type.kind === "resource" && type.name === produces) return resource(type, call.result);
    const family = this.families.get(type);
    for (let turn = 0, first = this.random.below(slots.length); turn < slots.length; turn++) {
      const slot = slots[(first + turn) % slots.length];
      if (this.families.get(slot.type) === family) return argumentAt(call, slot.path);
    }
    return undefined;
  }

  private chooseVariable(type: ResourceType, at: Position, nesting: number): number {
    const { random } = this;
    if (!type.strict && nesting === 0 && random.oneIn(48)) return -1;
    const existing = this.visible(type.name, at, !type.strict && random.oneIn(6));
    if (existing.length > 0 && (nesting > FREE_NESTING || !random.oneIn(type.consumes ? 3 : 8))) {
      return random.oneIn(2) ? existing[existing.length - 1] : random.pick(existing);
    }
    const producer = this.chooseProducer(type.name, nesting);
    // Where a kind is only ever made from itself, as a process is, -1 must be the root.
    if (!producer || (!type.strict && !Number.isFinite(this.depthOf(type.name)) && nesting > 0 && !random.oneIn(4)))
      return -1;
    // What the set-up makes, every task can share.
    const inSetup = at.lane !== SETUP && !random.oneIn(producer.blocks ? 1 : 4);
    return this.insert(producer, inSetup ? { lane: SETUP, index: this.lanes[SETUP].length } : at, nesting + 1).result;
  }

  private depthOf(kind: string): number {
    let least = Number.POSITIVE_INFINITY;
    for (const { depth } of this.producers.get(kind) ?? []) least = Math.min(least, depth);
    return least;
  }

  private chooseProducer(kind: string, nesting: number): Syscall | undefined {
    const producers = this.producers.get(kind);
    if (!producers) return undefined;
    if (nesting < FREE_NESTING) return this.random.pick(producers);
    const shallowest = this.depthOf(kind);
    if (!Number.isFinite(shallowest)) return undefined;
    return this.random.pick(producers.filter(({ depth }) => depth === shallowest));
  }
}

/** A variable that no call defines, which `link` replaces with one that is in reach. */
const UNBOUND = -2;
