import { UserError } from "../model/errors.js";

export interface Token {
  kind: "name" | "number" | "symbol" | "end";
  text: string;
  line: number;
}

const MAX_DEPTH = 100;
const TOKEN =
  /([A-Za-z_]\w*)|(\d\w*)|(\/\\|\\\/|=>|<>|<<|>>|[<>=!]=|&&|\|\||\+\+|--|[-+*/%&|^]=|[-+*/%&|^~!<>=(){}[\];:,])/y;
const SPACE = /\s+|\/\/.*/y;
const HEADER_LINE = /"[^"]*"|[A-Za-z][\w.-]*[ \t]*=.*|C[ \t].*/y;
/** `(*x)` inside a comment opens no further comment. */
const COMMENT_MARK = /\(\*(?=\s)|\*\)/g;
/** In code, `(*` opens a comment only where a statement could start, and only if no operand follows. */
const COMMENT_IN_CODE = /\(\*[\s*]/y;

/** The tokens of a litmus file, whose C parts and whose other parts have different comments. */
export class Scanner {
  inCode = false;
  private position = 0;
  private line = 1;
  private depth = 0;
  private previous: Token | undefined;
  private readonly ahead: Token[] = [];

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  /** Reads up to the initial state, and returns the test's name. */
  header(): string {
    this.skipBlanks();
    const title = this.match(/(\S+)[ \t]*([^\s{]*)[^\n{(]*/y);
    if (title?.[1] !== "C" || title[2] === "")
      this.fail('a C litmus test starts with "C" and its name; no other architecture is supported', this.line);
    do this.skipBlanks();
    while (this.match(HEADER_LINE));
    return title[2].replace(/\.litmus$/, "").replace(/\p{C}/gu, "?");
  }

  peek(offset = 0): Token {
    while (this.ahead.length <= offset) this.ahead.push(this.scan());
    return this.ahead[offset];
  }

  next(): Token {
    const token = this.peek();
    this.ahead.shift();
    return token;
  }

  at(text: string, offset = 0): boolean {
    return this.peek(offset).text === text;
  }

  take(text: string): boolean {
    const found = this.at(text);
    if (found) this.next();
    return found;
  }

  expect(text: string): void {
    if (!this.take(text)) this.unexpected(`"${text}"`);
  }

  name(what: string): string {
    if (this.peek().kind !== "name") this.unexpected(what);
    return this.next().text;
  }

  /** A literal that fits a word, signed or not. */
  number(): number {
    const sign = this.take("-") ? -1 : 1;
    if (this.peek().kind !== "number") this.unexpected("a number");
    const { text, line } = this.next();
    const digits = /^(0x[\da-f]+|\d+)[ul]*$/i.exec(text)?.[1];
    if (digits === undefined) this.fail(`"${text}" is not a number`, line);
    const value = sign * Number(digits);
    if (value < -(2 ** 31) || value >= 2 ** 32) this.fail(`${text} does not fit in 32 bits`, line);
    return value | 0;
  }

  /** Runs a rule that may call itself, and stops hostile nesting before the stack does. */
  nested<T>(rule: () => T): T {
    if (++this.depth > MAX_DEPTH) this.fail(`nested more than ${MAX_DEPTH} deep`);
    const result = rule();
    this.depth--;
    return result;
  }

  unexpected(wanted: string): never {
    const { kind, text } = this.peek();
    this.fail(`expected ${wanted}, found ${kind === "end" ? "the end of the file" : `"${text}"`}`);
  }

  fail(message: string, line: number = this.peek().line): never {
    throw new UserError(`${this.file}:${line}: ${message}`);
  }

  private scan(): Token {
    this.skipBlanks();
    const { line } = this;
    if (this.position === this.text.length) return { kind: "end", text: "", line: this.previous?.line ?? line };
    const found = this.match(TOKEN);
    if (!found) {
      const code = this.text.codePointAt(this.position) ?? 0;
      const shown =
        code > 32 && code < 127 ? `"${this.text[this.position]}"` : `U+${code.toString(16).padStart(4, "0")}`;
      this.fail(`unexpected character ${shown}`, line);
    }
    this.previous = { kind: found[1] ? "name" : found[2] ? "number" : "symbol", text: found[0], line };
    return this.previous;
  }

  private skipBlanks(): void {
    for (;;) {
      if (this.match(SPACE)) continue;
      if (this.text.startsWith("/*", this.position)) this.skipTo(this.text.indexOf("*/", this.position + 2));
      else if (this.atParenthesisedComment()) this.skipTo(this.endOfParenthesisedComment());
      else return;
    }
  }

  private atParenthesisedComment(): boolean {
    if (!this.inCode) return this.text.startsWith("(*", this.position);
    COMMENT_IN_CODE.lastIndex = this.position;
    return ";{}".includes(this.previous?.text ?? ";") && COMMENT_IN_CODE.test(this.text);
  }

  private endOfParenthesisedComment(): number {
    COMMENT_MARK.lastIndex = this.position + 2;
    let open = 1;
    for (let mark = COMMENT_MARK.exec(this.text); mark; mark = COMMENT_MARK.exec(this.text)) {
      open += mark[0] === "*)" ? -1 : 1;
      if (open === 0) return mark.index;
    }
    return -1;
  }

  private skipTo(closer: number): void {
    if (closer < 0) this.fail("this comment never ends", this.line);
    this.advance(closer + 2);
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.text);
    if (found) this.advance(pattern.lastIndex);
    return found;
  }

  private advance(to: number): void {
    for (; this.position < to; this.position++) if (this.text[this.position] === "\n") this.line++;
  }
}
