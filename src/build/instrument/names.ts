import type { CType, Member } from "../ir/debug-info.js";
import type { IrFunction, VariableRecord } from "../ir/parse.js";
import { LOCAL_NAME } from "../ir/syntax.js";
import { isSystemFile } from "../source-tree.js";
import type { UnitContext } from "./context.js";
import type { SiteNames } from "./emitter.js";
import type { Derivation, Pointers } from "./pointers.js";

/** What a pointer points to: the object `text`, or what the pointer `text` does. */
interface Pointee {
  text: string;
  type: CType;
  indirect: boolean;
  /** Named by a header's helper, in words that the target's author never wrote. */
  foreign: boolean;
}

interface Place extends Pointee {
  field?: string;
  /** Past the end of the struct that was pointed to, as after `container_of`, and so taken for another element. */
  beyond?: boolean;
}

const MAX_DEPTH = 4;
const MAX_BIT_FIELDS = 3;

/** Works out from debug information what the source calls the memory that an access touches. */
export class Names {
  private readonly records = new Map<string, VariableRecord[]>();

  constructor(
    private readonly context: UnitContext,
    private readonly pointers: Pointers,
    { variables }: IrFunction,
  ) {
    for (const record of variables) {
      const known = this.records.get(record.value) ?? [];
      if (!known.some(({ variable }) => variable === record.variable))
        this.records.set(record.value, [...known, record]);
    }
  }

  of(pointer: string, size: number): SiteNames {
    const place = this.place(pointer, size, 0);
    return place ? { name: place.text, field: place.field } : {};
  }

  /** Where a value, such as a function pointer, was loaded from. */
  ofValue(value: string): SiteNames {
    const definition = this.pointers.definitions.get(value);
    const access = definition && this.pointers.accesses.get(definition);
    return access ? { name: this.of(access.pointer, 4).name } : {};
  }

  private place(pointer: string, size: number, depth: number, toPointer = false): Place | undefined {
    let best: Place | undefined;
    const rank = (place?: Place): number =>
      place ? 1 + Number(!place.beyond) + 2 * Number(!place.foreign) + 4 * Number(!!place.field) : 0;
    for (const derivation of this.pointers.chain(pointer)) {
      for (const pointee of this.pointees(derivation.base, depth)) {
        const place = this.descend(pointee, derivation, size, toPointer);
        if (rank(place) > rank(best)) best = place;
      }
    }
    return best;
  }

  private pointees(value: string, depth: number): Pointee[] {
    const { debug, ir } = this.context;
    const named = (id: string | undefined, isAddress: boolean): Pointee[] => {
      const node = debug.node(id);
      const own = { text: debug.nameOf(node), type: debug.type(node.type), foreign: isSystemFile(debug.fileOf(node)) };
      // Macros such as READ_ONCE keep values in variables like `__p`.
      own.foreign ||= own.text.startsWith("__");
      if (!own.text) return [];
      return isAddress ? [{ ...own, indirect: false }] : this.through({ ...own, indirect: false });
    };
    if (value[0] === "@") return named(debug.node(ir.globals.get(value)?.debug).var, true);
    const found = (this.records.get(value) ?? []).flatMap(({ variable, isAddress }) => named(variable, isAddress));
    const definition = this.pointers.definitions.get(value);
    if (!definition || depth >= MAX_DEPTH || found.some(({ foreign, type }) => !foreign && type.kind === "struct")) {
      return found;
    }
    const access = this.pointers.accesses.get(definition);
    if (access) return [...this.through(this.place(access.pointer, 4, depth + 1, true)), ...found];
    const { call, op, text } = definition;
    if (call?.callee.startsWith("@llvm.threadlocal")) return this.pointees(call.args[0].value, depth);
    const sources = op === "phi" || op === "inttoptr" || op === "freeze" ? text.match(LOCAL_NAME) : null;
    return sources ? [...found, ...this.pointees(sources[0], depth + 1)] : found;
  }

  private through(pointer: Pointee | undefined): Pointee[] {
    if (pointer?.type.kind !== "pointer") return [];
    return [{ ...pointer, type: this.context.debug.type(pointer.type.target), indirect: true }];
  }

  /** Follows members and elements down to the outermost one that the access covers, or down to a pointer. */
  private descend(pointee: Pointee, derivation: Derivation, size: number, toPointer: boolean): Place | undefined {
    let { text, type, indirect } = pointee;
    let { offset } = derivation;
    let field: string | undefined;
    const index = (element: CType): void => {
      text += derivation.exact && element.size ? `[${Math.floor(offset / element.size)}]` : "[]";
      offset %= element.size || 1;
      type = element;
      indirect = false;
    };
    if (offset < 0 && type.kind === "struct") return undefined;
    const hasRoom = type.kind === "struct" && (offset < type.size || !!flexibleMember(type));
    const beyond = indirect && !hasRoom && offset !== 0;
    if (beyond || (indirect && !hasRoom && !derivation.exact)) index(type);
    for (let outermost = true; outermost || toPointer || offset !== 0 || type.size > size || !type.size; ) {
      if (type.kind === "array") index(type.element);
      else if (type.kind === "struct") {
        const name = memberName(type.members, offset, size);
        const found: Member | undefined =
          type.members.find((each) => overlaps(each, offset, size)) ?? flexibleMember(type);
        if (!found || (size > found.size && size >= type.size && found.size > 0)) break;
        if (found.name) {
          text += `${indirect ? "->" : "."}${name || found.name}`;
          const restart = type.name && (field === undefined || !isSystemFile(type.file));
          field = `${restart ? type.name : (field ?? pointee.text)}.${name || found.name}`;
          indirect = false;
        } else if (type.name && (field === undefined || !isSystemFile(type.file))) field = type.name;
        offset = Math.max(offset - found.offset, 0);
        type = this.context.debug.type(found.type);
      } else break;
      outermost = false;
    }
    if (!field?.includes(".")) field = undefined;
    return { ...pointee, text: indirect ? `*${text}` : text, type, field, beyond };
  }
}

function overlaps(member: Member, offset: number, size: number): boolean {
  return member.offset < offset + (member.bitField ? size : 1) && offset < member.offset + member.size;
}

/** Bit-fields that share a word are read and written together, so the access is named after them all. */
function memberName(members: readonly Member[], offset: number, size: number): string {
  const names = members
    .filter((each) => each.bitField && each.name && overlaps(each, offset, size))
    .map(({ name }) => name);
  return names.slice(0, MAX_BIT_FIELDS).join("/") + (names.length > MAX_BIT_FIELDS ? "/..." : "");
}

function flexibleMember({ members }: { members: readonly Member[] }): Member | undefined {
  return members.at(-1)?.size === 0 ? members.at(-1) : undefined;
}
