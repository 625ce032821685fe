import type { Frame } from "../model/finding.js";
import { SiteBits } from "./abi.js";
import type { Global, ModuleInfo } from "./module.js";

/** Routines that trees define for themselves, and that are never the place of a bug. */
const HELPER_NAME =
  /^_*(mem(cpy|move|set|cmp|chr)|b(zero|copy)|(safe)?str[nl]?(cpy|cat|cmp|len|chr)|copy_(from|to)_user|copy(in|out)|h?list_(add|del|move|splice|empty|replace|insert|remove|append)\w*|INIT_H?LIST_\w+|(raw_)?(spin|mutex|mtx|rw|rwlock|read|write)_(try|un)?lock(_\w+)?|atomic(64|_long)?_(read|set|add|sub|inc|dec|fetch|cmpxchg|xchg|load|store)\w*|panic|assert_fail)$/;

const LOCK_TYPE = /(^|_)(q?(spin|rw|sleep|seq)?lock|mutex|mtx|semaphore|rwsem|sx|head|completion|seqcount)(_t)?$/;

/** As in `<linux/percpu.h>`: each CPU's area mirrors the bytes that come before `end`. */
const PER_CPU = { areas: "__snarl_per_cpu", end: "__snarl_per_cpu_end", bytes: 32768 };

export interface Variable {
  global: Global;
  /** Such as `table[2].count`. */
  name: string;
  /** The same without indices. */
  member: string;
}

/** Turns sites and addresses into the source's names. */
export class Symbols {
  /** `Site.bits`, by site. */
  readonly bits: Int32Array;
  /** 1 for a site that lies in helpers only, so that a caller takes the blame. */
  readonly helperOnly: Uint8Array;
  private readonly helperLocation: Uint8Array;
  private readonly globalsByAddress: Global[];
  private readonly perCpuStart: number;
  private readonly perCpuEnd: number;

  private static readonly known = new WeakMap<ModuleInfo, Symbols>();

  static of(info: ModuleInfo): Symbols {
    const symbols = Symbols.known.get(info) ?? new Symbols(info);
    Symbols.known.set(info, symbols);
    return symbols;
  }

  constructor(readonly info: ModuleInfo) {
    const { locations, files, sites } = info;
    const entryNames = new Set(info.entries.map((entry) => entry.name));
    this.helperLocation = Uint8Array.from(locations, ({ file, function: name }) =>
      Number(files[file].system || (HELPER_NAME.test(name) && !entryNames.has(name))),
    );
    this.bits = Int32Array.from(sites, (site) => site.bits);
    this.helperOnly = Uint8Array.from(sites, (site) => Number(this.ownLocation(site.location) < 0));
    this.globalsByAddress = info.globals.toSorted((a, b) => a.address - b.address);
    const areas = info.globals.find(({ name }) => name === PER_CPU.areas);
    this.perCpuStart = areas?.address ?? 0;
    this.perCpuEnd = this.perCpuStart + (areas?.size ?? 0);
  }

  isPerCpu(address: number): boolean {
    return address >= this.perCpuStart && address < this.perCpuEnd;
  }

  /** Where CPU 0 has its copy of per-CPU data. Any other address stays as it is. */
  onFirstCpu(address: number): number {
    return this.isPerCpu(address) ? this.perCpuStart + ((address - this.perCpuStart) % PER_CPU.bytes) : address;
  }

  /** The frames of a site, innermost first: more than one where it was inlined. */
  frames(site: number): Frame[] {
    const frames: Frame[] = [];
    const { locations, sites } = this.info;
    for (let at = sites[site]?.location ?? -1; at >= 0; at = locations[at].inlinedAt) frames.push(this.frameAt(at));
    return frames;
  }

  /** The innermost frame of a site that is no helper's, or else its outermost. */
  place(site: number): Frame | undefined {
    const frames = this.frames(site);
    return frames.find((frame) => !frame.helper) ?? frames.at(-1);
  }

  functionOf(site: number): string {
    return this.place(site)?.function ?? "unknown";
  }

  /** What debug information says that a site accesses. */
  accessed(site: number): { name?: string; field?: string } {
    return this.sizeOf(site) > 0 || this.info.sites[site]?.field ? this.info.sites[site] : {};
  }

  /** The size of a site's access, or 0 if it is not a scalar one. */
  sizeOf(site: number): number {
    return (this.bits[site] ?? 0) & SiteBits.SizeMask;
  }

  frameAt(location: number): Frame {
    const { function: name, file, line, column } = this.info.locations[location];
    return {
      function: name,
      file: this.info.files[file].path,
      line,
      column,
      helper: this.helperLocation[location] === 1,
    };
  }

  /** The text of a line of the target's source, if the module holds it. */
  sourceLine(frame: Frame): string | undefined {
    return this.info.files.find((file) => file.path === frame.file)?.text?.split("\n")[frame.line - 1];
  }

  /** The global at an address. With a `size`, stops at the outermost member that is no larger; also at an `opaque` struct. */
  variableAt(address: number, size = 0, opaque?: RegExp): Variable | undefined {
    const global = this.globalsByAddress.findLast((candidate) => candidate.address <= address);
    if (!global || address >= global.address + Math.max(global.size, 1)) return undefined;
    if (global.name === PER_CPU.areas) return this.perCpuVariable(address - global.address, size, opaque);
    let { name, type: typeIndex, size: extent } = global;
    let member = name;
    let offset = address - global.address;
    for (let depth = 0; typeIndex >= 0 && extent > size && depth < 32; depth++) {
      const type = this.info.types[typeIndex];
      if (type.kind === "array") {
        extent = Math.max(type.elementSize, 1);
        name += `[${Math.floor(offset / extent)}]`;
        offset %= extent;
        typeIndex = type.element;
        continue;
      }
      if (offset === 0 && opaque?.test(type.name)) break;
      const field = type.members.find((each) => offset >= each.offset && offset < each.offset + each.size);
      if (!field) break;
      const suffix = field.name ? `.${field.name}` : "";
      name += suffix;
      member += suffix;
      offset -= field.offset;
      extent = field.size;
      typeIndex = field.type;
    }
    return { global, name, member };
  }

  /** Names the static lock at an address, without going into the lock's own type. */
  lockAt(address: number): string | undefined {
    const variable = this.variableAt(address, 0, LOCK_TYPE);
    if (!variable) return undefined;
    const foundLock = variable.name !== this.variableAt(address)?.name;
    // A global of an unknown type that starts here is most likely the lock itself.
    const isWhole = !foundLock && variable.global.address === address && !/[[(]/.test(variable.name);
    return isWhole ? variable.global.name : variable.name;
  }

  private perCpuVariable(offset: number, size: number, opaque?: RegExp): Variable | undefined {
    const end = this.info.globals.find(({ name }) => name === PER_CPU.end)?.address ?? 0;
    const original = this.variableAt(end - PER_CPU.bytes + (offset % PER_CPU.bytes), size, opaque);
    const cpu = Math.floor(offset / PER_CPU.bytes);
    if (!original) return undefined;
    const { global, name, member } = original;
    const areas = this.info.globals.find((each) => each.name === PER_CPU.areas) as Global;
    const address = areas.address + (cpu + 1) * PER_CPU.bytes - (end - global.address);
    return { global: { ...global, address }, name: `per_cpu(${name}, ${cpu})`, member };
  }

  private ownLocation(location: number): number {
    let at = location;
    while (at >= 0 && this.helperLocation[at] === 1) at = this.info.locations[at].inlinedAt;
    return at;
  }
}
