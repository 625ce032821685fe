import type { MachineView } from "../../machine/view.js";
import type { RaceDetail } from "../../model/detector-detail.js";
import type { AccessRecord, Finding } from "../../model/finding.js";
import { MARKED, WRITE } from "./access-kind.js";

/** What the hot path keeps of an access that is over. */
export interface PastAccess {
  thread: number;
  step: number;
  blame: number;
  kind: number;
  address: number;
  size: number;
}

export interface RaceSide {
  blame: number;
  record: AccessRecord;
}

/** The full record in an explained run; otherwise what the site alone tells, with `cpu` -1. */
export function pastSide(machine: MachineView, past: PastAccess): RaceSide {
  const { thread, step, blame, kind, address, size } = past;
  const record: AccessRecord = machine.recall(step) ?? {
    thread,
    name: `thread ${thread}`,
    context: "task",
    cpu: -1,
    step,
    stack: machine.symbols.frames(blame),
    locks: [],
    access: kind & WRITE ? "write" : "read",
    marked: (kind & MARKED) !== 0,
    address,
    size,
  };
  return { blame, record };
}

/** One number for a pair of sites, in either order. */
export function pairKey(machine: MachineView, a: number, b: number): number {
  return Math.min(a, b) * (machine.symbols.bits.length + 1) + Math.max(a, b);
}

/** Every detector gives a race the same title and signature, so that it stays one entry. */
export function raceFinding(
  machine: MachineView,
  detail: Omit<RaceDetail, "type" | "accesses">,
  sides: RaceSide[],
): Finding {
  const { symbols } = machine;
  const named = sides.map(({ blame, record }) => ({ blame, record, name: symbols.functionOf(blame) }));
  const functions = named.map((side) => side.name).sort();
  const asserted = sides.some((side) => side.record.access === "assert");
  const signature = `${asserted ? "assert: race" : "data-race"} in ${functions.join(" / ")}`;
  const culprits = culpritsOf(named);
  return {
    kind: "data-race",
    title: `KCSAN: ${signature}`,
    evidence: detail.detector === "hb" || detail.detector === "lockset" ? "predicted" : "witnessed",
    signature,
    causes: causesOf(named, culprits, detail.object.member),
    place: symbols.place((culprits[0] ?? named[0]).blame),
    detail: { type: "race", ...detail, accesses: sides.map((side) => side.record) },
  };
}

type NamedSide = RaceSide & { name: string };

const isKnown = ({ record }: RaceSide): boolean => record.cpu >= 0;
const isLockless = (side: RaceSide): boolean => isKnown(side) && side.record.locks.length === 0;
const writes = ({ record }: RaceSide): boolean => record.access !== "read";

/** The sides that look like the mistake, as opposed to its victims. */
function culpritsOf(sides: NamedSide[]): NamedSide[] {
  // Reading without a lock is what READ_ONCE is for.
  const suspects = sides.filter((side) => writes(side) || !side.record.marked);
  if (suspects.length < 2) return suspects;
  const lockless = suspects.filter(isLockless);
  if (lockless.length > 0 || !suspects.every(isKnown)) return lockless;
  const [first, second] = suspects.map((side) => side.record.locks);
  const underReadLock = first.some((a) => second.some((b) => a.name === b.name && a.shared && b.shared));
  return underReadLock ? suspects.filter(writes) : suspects;
}

function causesOf(sides: NamedSide[], culprits: NamedSide[], member: string): string[] {
  const causes = new Set<string>();
  if (member && sides.length === 1) causes.add(`race: ${member} changes unseen`);
  if (member && sides.length === 2 && sides.every(isLockless)) causes.add(`race: ${member} has no lock`);
  for (const culprit of culprits) {
    // A missing lock exposes all of a struct's members at once.
    if (member) causes.add(`race: ${culprit.name} on ${member.split(".")[0]}`);
    const guard = sides.find((side) => side !== culprit)?.record.locks.at(-1);
    if (guard && culprits.length === 1) causes.add(`race: ${culprit.name} against holders of ${guard.name}`);
  }
  return [...causes];
}
