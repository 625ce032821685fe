import { UserError } from "../model/errors.js";

const SPACE = /\s*/y;
const WORD = /[A-Za-z_][\w$.]*/y;
const NUMBER = /([-+]?)\s*(0x[\da-f]{1,32}|0b[01]{1,64}|\d{1,32})[ul]{0,3}(?![\w.])/iy;
const CHARACTER = /'([ -&(-[\]-~])'/y;

/** Users' text inside a message: short, and with nothing that a terminal would obey. */
export function quoted(text: string): string {
  const shown = text.length > 80 ? `${text.slice(0, 77)}...` : text;
  return `"${shown.replace(/[\p{Cc}\p{Cf}]/gu, " ")}"`;
}

/** Reads the tokens of one description or one line of a program. */
export class Scanner {
  private at = 0;

  /** `place` starts every error message. */
  constructor(
    private readonly text: string,
    private readonly place: string,
  ) {}

  fail(problem: string): never {
    throw new UserError(`${this.place}: ${problem}`);
  }

  expected(what: string): never {
    const rest = this.text.slice(this.at).trim();
    this.fail(`expected ${what}, but found ${rest ? quoted(rest) : "the end"}`);
  }

  get atEnd(): boolean {
    this.skipSpace();
    return this.at === this.text.length;
  }

  sees(token: string): boolean {
    this.skipSpace();
    return this.text.startsWith(token, this.at);
  }

  accept(token: string): boolean {
    if (!this.sees(token)) return false;
    this.at += token.length;
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.expected(`"${token}"`);
  }

  /** `pattern` must be sticky. */
  match(pattern: RegExp): RegExpExecArray | undefined {
    this.skipSpace();
    return this.matchHere(pattern);
  }

  /** As `match`, where space counts. */
  matchHere(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text) ?? undefined;
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  word(what: string): string {
    return this.match(WORD)?.[0] ?? this.expected(what);
  }

  /** A literal as C writes it: decimal, hexadecimal, octal, binary or a character. */
  number(what = "a number"): bigint {
    const character = this.match(CHARACTER);
    if (character) return BigInt(character[1].charCodeAt(0));
    const [, sign, digits] = this.match(NUMBER) ?? this.expected(what);
    const octal = /^0\d/.test(digits);
    if (octal && /[89]/.test(digits)) this.fail(`${digits} starts with 0, which makes it octal; drop the 0`);
    const magnitude = BigInt(octal ? `0o${digits}` : digits);
    const value = sign === "-" ? -magnitude : magnitude;
    if (value < -(1n << 63n) || value >= 1n << 64n) this.fail(`${sign}${digits} does not fit in 64 bits`);
    return value;
  }

  /** Items up to `close`, between commas. The last may be followed by one too. */
  list<Item>(close: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.accept(close)) {
      items.push(item());
      if (!this.accept(",") && !this.sees(close)) this.expected(`"," or "${close}"`);
    }
    return items;
  }

  private skipSpace(): void {
    SPACE.lastIndex = this.at;
    SPACE.test(this.text);
    this.at = SPACE.lastIndex;
  }
}
