const GROUPED = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });

export function count(value: number): string {
  return GROUPED.format(value);
}

/** Such as `21.4K`. */
export function compact(value: number): string {
  return COMPACT.format(value);
}

export function plural(value: number, one: string, many = `${one}s`): string {
  return `${count(value)} ${value === 1 ? one : many}`;
}

/** Rounds down, so that only the whole is 100%. */
export function percent(part: number, whole: number): string {
  return `${whole > 0 ? Math.floor((1000 * part) / whole) / 10 : 0}%`;
}

const UNITS = [
  ["d", 86_400],
  ["h", 3600],
  ["m", 60],
  ["s", 1],
] as const;

/** The two largest units, such as `2h 5m`. */
export function duration(seconds: number): string {
  if (seconds < 10) return `${Number(Math.max(seconds, 0).toFixed(seconds < 1 ? 2 : 1))}s`;
  const whole = Math.round(seconds);
  const first = UNITS.findIndex(([, size]) => whole >= size);
  const [name, size] = UNITS[first];
  const next = UNITS[first + 1];
  const rest = next ? Math.floor((whole % size) / next[1]) : 0;
  return `${Math.floor(whole / size)}${name}${rest > 0 ? ` ${rest}${next[0]}` : ""}`;
}

/** Times are milliseconds since the epoch. */
export function ago(time: number, now: number): string {
  const seconds = Math.round((now - time) / 1000);
  return seconds < 2 ? "just now" : `${duration(seconds)} ago`;
}

export function utc(time: number): string {
  return `${new Date(time).toISOString().slice(0, 19).replace("T", " ")} UTC`;
}

/** Shortens text for a place that cannot wrap. */
export function clipped(text: string, length: number): string {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : text;
}
