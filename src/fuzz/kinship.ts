import type { Syscall, Syscalls } from "../program/types.js";
import type { Random } from "../util/random.js";
import type { Location, Milestone } from "./milestones.js";

/** A syscall that may bear on a milestone, with a milestone of its own that touched the same memory. */
export interface Relative {
  syscall: Syscall;
  example: Milestone | undefined;
  /** It mostly writes what the milestone only reads, so it has more effect if it goes first. */
  feeds: boolean;
}

interface Overlap {
  shared: number;
  /** The part of it that only the other writes. */
  fed: number;
}

const MAX_TOUCHERS = 64;

/** Tells which calls bear on which: above all those of which one writes what the other touches, as in Snowboard. */
export class Kinship {
  private readonly touchers = new Map<Location, Milestone[]>();

  constructor(
    private readonly syscalls: Syscalls,
    private readonly random: Random,
  ) {}

  add(milestone: Milestone): void {
    for (const location of milestone.touches.keys()) {
      const touchers = this.touchers.get(location) ?? [];
      this.touchers.set(location, [...touchers.slice(1 - MAX_TOUCHERS), milestone]);
    }
  }

  /** The closest first, one for each syscall. */
  relatives(milestone: Milestone, count: number): Relative[] {
    const { syscalls, random } = this;
    const own = syscalls[milestone.call.syscall];
    const kinds = [own.produces, ...own.resources.map(({ type }) => type.name)];
    const ranked = syscalls.map((syscall) => {
      const takesSameKind = syscall.resources.some(({ type }) => kinds.includes(type.name));
      // People declare the calls of one subsystem together.
      const prior = Number(takesSameKind) / 8 + 1 / (4 + Math.abs(syscall.index - own.index)) + random.fraction() / 8;
      return { syscall, example: undefined as Milestone | undefined, feeds: false, prior, overlap: 0 };
    });
    for (const [example, { shared, fed }] of this.overlaps(milestone)) {
      const overlap = shared * (1 + random.fraction() / 2);
      const relative = ranked[example.call.syscall];
      if (overlap > relative.overlap) Object.assign(relative, { overlap, example, feeds: 2 * fed > shared });
    }
    return ranked.sort((a, b) => b.prior + b.overlap - a.prior - a.overlap).slice(0, count);
  }

  /** Memory that few calls touch says more than a table that all go through. */
  private overlaps(milestone: Milestone): Map<Milestone, Overlap> {
    const overlaps = new Map<Milestone, Overlap>();
    for (const [location, writes] of milestone.touches) {
      const touchers = this.touchers.get(location) ?? [];
      const telling = 1 / new Set(touchers.map(({ call }) => call.syscall)).size;
      for (const other of touchers) {
        if (other === milestone || !(writes || other.touches.get(location))) continue;
        const overlap = overlaps.get(other) ?? { shared: 0, fed: 0 };
        overlap.shared += telling;
        if (!writes) overlap.fed += telling;
        overlaps.set(other, overlap);
      }
    }
    return overlaps;
  }
}
