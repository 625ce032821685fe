import { InvalidArgumentError } from "commander";
import { DETECTOR_NAMES, type DetectorName } from "../model/options.js";

// Parsers for the values of flags.

interface Range {
  min: number;
  max: number;
}

const SECONDS_IN: Record<string, number> = { ms: 0.001, s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };
const BYTES_IN: Record<string, number> = { "": 1, k: 1 << 10, m: 1 << 20, g: 1 << 30 };

/** Takes `50000`, `50_000`, `5e4` and `0xc350`. */
export function integer({ min, max }: Range): (text: string) => number {
  return (text) => {
    const plain = text.trim().replace(/(?<=\d)_(?=\d)/g, "");
    const value = /^(\d+(e\d+)?|0x[\da-f]+)$/i.test(plain) ? Number(plain) : Number.NaN;
    if (value >= min && value <= max) return value;
    const range = max === Number.MAX_SAFE_INTEGER ? `from ${min} up` : `from ${min} to ${max}`;
    throw new InvalidArgumentError(`Expected a whole number ${range}.`);
  };
}

/** In seconds, from `90s`, `10m`, `1h30m` or a bare number of seconds. */
export function duration(text: string): number {
  const spelled = text
    .trim()
    .toLowerCase()
    .replace(/^[\d.]+$/, "$&s");
  const parts = [...spelled.matchAll(/(\d+(?:\.\d+)?)(ms|[smhdw])/gy)];
  const seconds = parts.reduce((sum, [, amount, unit]) => sum + Number(amount) * SECONDS_IN[unit], 0);
  if (seconds > 0 && parts.map(([part]) => part).join("") === spelled) return seconds;
  throw new InvalidArgumentError("Expected a length of time such as 90s, 10m, 8h or 7d.");
}

/** In bytes, from `65536`, `64k`, `128M` or `1GiB`. */
export function size({ min, max }: Range): (text: string) => number {
  return (text) => {
    const [, amount, unit = ""] = /^(\d+) ?([kmg]?)(?:i?b)?$/i.exec(text.trim()) ?? [];
    const bytes = Number(amount) * BYTES_IN[unit.toLowerCase()];
    if (bytes >= min && bytes <= max) return bytes;
    throw new InvalidArgumentError(`Expected a size from ${min >> 10}K to ${max >> 20}M.`);
  };
}

export function detectors(text: string): DetectorName[] {
  if (text.trim() === "none") return [];
  return text.split(",").map((word) => {
    const name = DETECTOR_NAMES.find((known) => known === word.trim());
    if (name) return name;
    throw new InvalidArgumentError(`"${word}" is no detector. Choose among ${DETECTOR_NAMES.join(", ")}; or none.`);
  });
}

/** For a flag that may be given many times. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** An empty path, as from a shell variable that is not set, must not mean "the default" or "here". */
export function path(text: string): string {
  if (text === "") throw new InvalidArgumentError("Expected a path.");
  return text;
}
