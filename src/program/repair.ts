import { type Call, MAX_VARIABLES, type Program } from "../model/program.js";
import { callOf, fitArguments, resource, variableAt, withArgument } from "./arguments.js";
import { freshVariable, type Lanes, lanesOf, SETUP } from "./lanes.js";
import { MAX_CALLS, MAX_TASKS, type ResourceType, type Syscall, type Syscalls } from "./types.js";

/**
 * Makes any program obey its types and contracts, changing as little as it can. A program that
 * obeys them keeps its calls and values, which is what lets a saved run be stored as text.
 */
export function repair(program: Program, syscalls: Syscalls): Program {
  const fitted = (call: Call): Call[] => {
    const syscall = syscalls[call.syscall];
    return syscall ? [callOf(syscall, fitArguments(syscall.parameters, call.args), call.result)] : [];
  };
  return link(
    lanesOf(program).map((calls) => calls.flatMap(fitted)),
    syscalls,
  );
}

/** The half of `repair` that concerns more than one call, for edits that keep each value in its type. */
export function link(lanes: Lanes, syscalls: Syscalls): Program {
  if (lanes.length > MAX_TASKS + 1) lanes.length = MAX_TASKS + 1;
  gatherSerialGroups(lanes, syscalls);
  const variables = new Variables(lanes, syscalls);
  variables.keepLifetimes();
  variables.bindTheRest();
  return { setup: lanes[SETUP], tasks: lanes.filter((calls, lane) => lane !== SETUP && calls.length > 0) };
}

/** The first task to hold a call of a group gets them all; the set-up keeps them only if no task does. */
function gatherSerialGroups(lanes: Lanes, syscalls: Syscalls): void {
  const isSerial = (call: Call): boolean => syscalls[call.syscall].serial.length > 0;
  if (!lanes.some((calls) => calls.some(isSerial))) return;
  const owners = new Map<string, number>();
  for (let turn = 1; turn <= lanes.length; turn++) {
    const lane = turn % lanes.length;
    const hoisted: [number, Call][] = [];
    lanes[lane] = lanes[lane].filter((call) => {
      const { serial } = syscalls[call.syscall];
      const owner = serial.map((group) => owners.get(group)).find((found) => found !== undefined) ?? lane;
      if (serial.some((group) => (owners.get(group) ?? owner) !== owner)) return false;
      for (const group of serial) owners.set(group, owner);
      if (owner === lane) return true;
      if (lane === SETUP) hoisted.push([owner, call]);
      else lanes[owner].push(call);
      return false;
    });
    for (const [owner, call] of hoisted.reverse()) lanes[owner].unshift(call);
  }
}

interface Definition {
  variable: number;
  kind: string;
  lane: number;
  index: number;
  /** The one task that uses it, `UNUSED` or `SHARED`. Only kept for strict kinds. */
  user: number;
  consumed: boolean;
}
const UNUSED = SETUP;
const SHARED = -1;

class Variables {
  private readonly inOrder: Definition[] = [];
  private readonly byVariable: (Definition | undefined)[] = [];

  constructor(
    private readonly lanes: Lanes,
    private readonly syscalls: Syscalls,
  ) {}

  /** Gives each producer its own variable, and drops the calls for which no live resource is left. */
  keepLifetimes(): void {
    let room = MAX_CALLS;
    for (let lane = 0; lane < this.lanes.length; lane++) {
      const calls = this.lanes[lane];
      let kept = 0;
      for (let index = 0; index < calls.length && room > 0; index++) {
        const syscall = this.syscalls[calls[index].syscall];
        const call = this.withLiveResources(calls[index], syscall, lane);
        if (!call) continue;
        calls[kept] = this.define(call, syscall, lane, kept);
        kept++;
        room--;
      }
      if (kept < calls.length) calls.length = kept;
    }
  }

  /** Other resources may come from an earlier call or from another task. */
  bindTheRest(): void {
    for (let lane = 0; lane < this.lanes.length; lane++) {
      const calls = this.lanes[lane];
      for (let index = 0; index < calls.length; index++) {
        const syscall = this.syscalls[calls[index].syscall];
        for (const slot of syscall.resources) {
          const variable = variableAt(calls[index], slot);
          if (slot.type.strict || variable === -1) continue;
          const source = this.byVariable[variable];
          if (source?.kind === slot.type.name && (source.lane === lane ? source.index < index : lane !== SETUP))
            continue;
          const other = this.inOrder.findLast(
            (each) => each.kind === slot.type.name && (each.lane === lane ? each.index < index : each.lane === SETUP),
          );
          calls[index] = withArgument(calls[index], syscall, slot.path, resource(slot.type, other?.variable ?? -1));
        }
      }
    }
  }

  private withLiveResources(original: Call, syscall: Syscall, lane: number): Call | undefined {
    let call = original;
    let taken: [Definition, ResourceType][] | undefined;
    for (const slot of syscall.resources) {
      const { type } = slot;
      if (!type.strict) continue;
      const usable = (each: Definition): boolean =>
        mayUse(each, type, lane) && !taken?.some(([other, use]) => other === each && (use.consumes || type.consumes));
      const named = this.byVariable[variableAt(call, slot)];
      const source = named && usable(named) ? named : this.inOrder.findLast(usable);
      if (!source) return undefined;
      if (source !== named) call = withArgument(call, syscall, slot.path, resource(type, source.variable));
      taken ??= [];
      taken.push([source, type]);
    }
    for (const [source, { consumes }] of taken ?? []) {
      source.user = source.user === UNUSED || source.user === lane ? lane : SHARED;
      source.consumed ||= consumes;
    }
    return call;
  }

  private define(call: Call, syscall: Syscall, lane: number, index: number): Call {
    if (syscall.produces === undefined) return call.result === -1 ? call : callOf(syscall, call.args, -1);
    let variable = call.result;
    if (variable < 0 || variable >= MAX_VARIABLES || this.byVariable[variable]) {
      variable = freshVariable(this.lanes);
      if (variable >= MAX_VARIABLES) variable = 0;
      while (this.byVariable[variable]) variable++;
    }
    const definition = { variable, kind: syscall.produces, lane, index, user: UNUSED, consumed: false };
    this.inOrder.push(definition);
    this.byVariable[variable] = definition;
    return variable === call.result ? call : callOf(syscall, call.args, variable);
  }
}

/** A task may consume only what no other task uses, since it could not tell when they had finished. */
function mayUse(source: Definition, type: ResourceType, lane: number): boolean {
  if (source.kind !== type.name || source.consumed || (source.lane !== SETUP && source.lane !== lane)) return false;
  return !type.consumes || source.user === UNUSED || source.user === lane;
}
