import type { Ram } from "../memory/ram.js";

const CONVERSION = /%([-+ #0']*)(\*|\d+)?(?:\.(\*|\d*))?(hh|h|ll|l|j|z|t|L|q)?([diuxXopcsfFeEgG%])/g;
const TEXT_LIMIT = 4096;
const RADIXES: Record<string, number> = { x: 16, X: 16, p: 16, o: 8 };

/** Reads a `va_list`, whose arguments lie in order, each aligned to its size. */
class Arguments {
  private readonly view: DataView;

  constructor(
    ram: Ram,
    private at: number,
  ) {
    this.view = new DataView(ram.bytes.buffer);
  }

  integer(size: number): bigint {
    const at = this.take(size);
    if (at < 0) return 0n;
    return size === 8 ? this.view.getBigInt64(at, true) : BigInt(this.view.getInt32(at, true));
  }

  double(): number {
    const at = this.take(8);
    return at < 0 ? 0 : this.view.getFloat64(at, true);
  }

  private take(size: number): number {
    const at = (this.at + size - 1) & -size;
    this.at = at + size;
    return at >= 0 && this.at <= this.view.byteLength ? at : -1;
  }
}

function formatFloat(value: number, conversion: string, precision: number): string {
  const digits = Math.min(precision, 100);
  if (/f/i.test(conversion)) return value.toFixed(digits);
  if (/g/i.test(conversion)) return String(Number(value.toPrecision(Math.max(digits, 1))));
  return value.toExponential(digits).replace(/e([-+])(\d)$/, "e$10$2");
}

function formatInteger(args: Arguments, conversion: string, length: string, flags: string, precision: number): string {
  const isWide = length === "ll" || length === "j" || length === "q" || length === "L";
  const bits = isWide ? 64 : ({ hh: 8, h: 16 }[length] ?? 32);
  const raw = args.integer(isWide ? 8 : 4);
  const value = /[di]/.test(conversion) ? BigInt.asIntN(bits, raw) : BigInt.asUintN(bits, raw);
  const digits = (value < 0n ? -value : value).toString(RADIXES[conversion] ?? 10).padStart(precision, "0");
  const prefix = conversion === "p" || (flags.includes("#") && /x/i.test(conversion)) ? "0x" : "";
  const text = (value < 0n ? "-" : flags.includes("+") ? "+" : "") + prefix + digits;
  return conversion === "X" ? text.toUpperCase() : text;
}

function pad(text: string, width: number, flags: string): string {
  if (flags.includes("-") || width < 0) return text.padEnd(Math.abs(width));
  const [, sign, rest] = /^([-+]?(?:0[xX])?)(.*)$/s.exec(text) as RegExpExecArray;
  return flags.includes("0") ? sign + rest.padStart(width - sign.length, "0") : text.padStart(width);
}

/** C's `vsprintf`, for what a target prints in a replay. */
export function formatPrintf(ram: Ram, format: number, list: number): string {
  const args = new Arguments(ram, list);
  const count = (text: string): number =>
    Math.max(-TEXT_LIMIT, Math.min(text === "*" ? Number(args.integer(4)) : Number(text), TEXT_LIMIT));
  return ram
    .text(format, TEXT_LIMIT)
    .replace(CONVERSION, (_, flags: string, widthText = "0", precisionText, length = "", conversion: string) => {
      if (conversion === "%") return "%";
      const width = count(widthText);
      const precision = precisionText === undefined ? -1 : count(precisionText);
      if (conversion === "c") return pad(String.fromCharCode(Number(args.integer(4)) & 0xff), width, flags);
      if (conversion === "s") {
        const address = Number(args.integer(4));
        return pad(address === 0 ? "(null)" : ram.text(address, precision < 0 ? TEXT_LIMIT : precision), width, flags);
      }
      if (/[feg]/i.test(conversion))
        return pad(formatFloat(args.double(), conversion, precision < 0 ? 6 : precision), width, flags);
      return pad(formatInteger(args, conversion, length, flags, precision), width, flags);
    });
}
