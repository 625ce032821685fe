import { CodeParser, skipStars, skipType } from "./parse-code.js";
import { placesOf } from "./proposition.js";
import { Scanner } from "./scanner.js";
import { type LitmusTest, type Place, type Proposition, type Quantifier, sortPlaces, type Value } from "./test.js";

const MAX_THREADS = 32;
const MAX_LENGTH = 256 * 1024;

/** Reads herd7's C litmus format. Throws a `UserError` that starts with `file:line`. */
export function parseLitmus(text: string, file: string): LitmusTest {
  const scanner = new Scanner(text, file);
  if (text.length > MAX_LENGTH) scanner.fail(`a litmus test may have up to ${MAX_LENGTH / 1024} KB`, 1);
  return new TestParser(scanner).test();
}

class TestParser {
  private readonly variables: LitmusTest["variables"] = new Map();
  private readonly threads: LitmusTest["threads"] = [];
  private readonly initialRegisters: { place: Place; value: Value; line: number }[] = [];

  constructor(private readonly scanner: Scanner) {}

  test(): LitmusTest {
    const { scanner, variables, threads } = this;
    const name = scanner.header();
    this.initialState();
    do this.thread();
    while (/^(P\d+|void)$/.test(scanner.peek().text));
    for (const { place, value, line } of this.initialRegisters) this.registersOf(place, line).set(place.name, value);

    const listed: Place[] = [];
    let filter: Proposition | undefined;
    for (;;) {
      if (scanner.take("locations")) listed.push(...this.locations());
      else if (!filter && scanner.take("filter")) filter = this.proposition();
      else break;
    }
    const hasCondition = scanner.peek().kind !== "end";
    const quantifier = hasCondition ? this.quantifier() : "forall";
    const condition: Proposition = hasCondition ? this.proposition() : { kind: "constant", holds: true };
    scanner.take(";");
    if (scanner.peek().kind !== "end") scanner.unexpected("the end of the file");
    const shown = sortPlaces([...listed, ...placesOf(condition)]);
    return { name, variables, threads, shown, filter, quantifier, condition };
  }

  private initialState(): void {
    const { scanner } = this;
    scanner.expect("{");
    while (!scanner.take("}")) {
      if (scanner.take(";")) continue;
      skipType(scanner);
      do this.initialEntry();
      while (scanner.take(","));
      if (!scanner.at("}")) scanner.expect(";");
    }
  }

  private initialEntry(): void {
    const { scanner } = this;
    skipStars(scanner);
    const { line } = scanner.peek();
    const place = this.place();
    if (scanner.at("[")) scanner.fail("arrays are not supported");
    const value = scanner.take("=") ? this.value() : 0;
    if (place.thread < 0) this.variables.set(place.name, value);
    else this.initialRegisters.push({ place, value, line });
  }

  private value(): Value {
    const { scanner } = this;
    if (scanner.take("ATOMIC_INIT")) {
      scanner.expect("(");
      const value = scanner.number();
      scanner.expect(")");
      return value;
    }
    if (scanner.take("NULL")) return 0;
    if (scanner.take("&") || scanner.peek().kind === "name") return this.variable(scanner.name("a variable"));
    return scanner.number();
  }

  private variable(name: string): string {
    if (!this.variables.has(name)) this.variables.set(name, 0);
    return name;
  }

  private thread(): void {
    const { scanner, threads } = this;
    scanner.take("void");
    if (threads.length === MAX_THREADS) scanner.fail(`a test may have up to ${MAX_THREADS} threads`);
    scanner.expect(`P${threads.length}`);
    scanner.expect("(");
    const registers = new Map<string, Value>();
    while (!scanner.take(")")) {
      if (registers.size > 0) scanner.expect(",");
      if (!skipType(scanner)) scanner.name("the type of a parameter");
      if (registers.size === 0 && scanner.take(")")) break;
      skipStars(scanner);
      const name = this.variable(scanner.name("the name of a parameter"));
      registers.set(name, name);
    }
    scanner.expect("{");
    scanner.inCode = true;
    const body = new CodeParser(scanner, registers).statements();
    scanner.expect("}");
    scanner.inCode = false;
    threads.push({ registers, body });
  }

  private locations(): Place[] {
    const { scanner } = this;
    const places: Place[] = [];
    scanner.expect("[");
    while (!scanner.take("]")) {
      places.push(this.finalPlace());
      skipStars(scanner);
      if (!scanner.at("]")) scanner.expect(";");
    }
    return places;
  }

  private quantifier(): Quantifier {
    const { scanner } = this;
    if (scanner.take("forall")) return "forall";
    const isNegated = scanner.take("~") || scanner.take("not");
    if (!scanner.take("exists")) scanner.unexpected('"exists", "~exists" or "forall"');
    return isNegated ? "~exists" : "exists";
  }

  private proposition(): Proposition {
    const premise = this.chain("or", "\\/", () => this.chain("and", "/\\", () => this.atom()));
    if (!this.scanner.take("=>")) return premise;
    return { kind: "or", operands: [{ kind: "not", operand: premise }, this.scanner.nested(() => this.proposition())] };
  }

  private chain(kind: "and" | "or", operator: string, operand: () => Proposition): Proposition {
    const operands = [operand()];
    while (this.scanner.take(operator)) operands.push(operand());
    return operands.length === 1 ? operands[0] : { kind, operands };
  }

  private atom(): Proposition {
    const { scanner } = this;
    if (scanner.take("~") || scanner.take("not")) return { kind: "not", operand: scanner.nested(() => this.atom()) };
    if (scanner.at("true") || scanner.at("false")) return { kind: "constant", holds: scanner.next().text === "true" };
    if (scanner.take("(")) {
      const inner = scanner.nested(() => this.proposition());
      scanner.expect(")");
      return inner;
    }
    const place = this.finalPlace();
    const differs = scanner.take("!=") || scanner.take("<>");
    if (!differs && !scanner.take("==")) scanner.expect("=");
    const to = scanner.at("[") || scanner.at(":", 1) ? this.finalPlace() : this.value();
    const equals: Proposition = { kind: "equals", place, to };
    return differs ? { kind: "not", operand: equals } : equals;
  }

  /** A place whose final value is wanted. One that the code never mentions holds 0. */
  private finalPlace(): Place {
    const { line } = this.scanner.peek();
    const place = this.place();
    const owner = place.thread < 0 ? this.variables : this.registersOf(place, line);
    if (!owner.has(place.name)) owner.set(place.name, 0);
    return place;
  }

  private place(): Place {
    const { scanner } = this;
    if (scanner.take("[")) {
      const name = scanner.name("a variable");
      scanner.expect("]");
      return { thread: -1, name };
    }
    if (!scanner.at(":", 1)) return { thread: -1, name: scanner.name("a variable or a register") };
    if (!/^P?\d+$/.test(scanner.peek().text)) scanner.unexpected("the number of a thread");
    const thread = Number(scanner.next().text.replace("P", ""));
    scanner.next();
    return { thread, name: scanner.name("the name of a register") };
  }

  private registersOf({ thread }: Place, line: number): Map<string, Value> {
    if (thread >= this.threads.length) this.scanner.fail(`there is no thread P${thread}`, line);
    return this.threads[thread].registers;
  }
}
