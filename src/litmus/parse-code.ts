import { allowsLastOrder, MEMORY_ORDERS, type Parameter, PRIMITIVES } from "./primitives.js";
import type { Scanner } from "./scanner.js";
import type { Expression, Statement, Thread } from "./test.js";

/** From the loosest to the tightest, as in C. */
const BINARY_LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"].map((level) =>
  level.split(" "),
);
/** Keeps the generated C within the compiler's limit on nested brackets. */
const MAX_OPERATORS = 64;
const TYPE_WORD =
  /^(void|char|short|int|long|signed|unsigned|volatile|const|struct|_Atomic|_Bool|bool|[su](8|16|32|64)|\w+_t|atomic_(u?int|u?long|bool))$/;
const UNSUPPORTED = new Set(["for", "do", "switch", "goto", "return", "break", "continue", "else", "sizeof"]);

/** Skips a type, if one is next, and says whether it did. Stars are left for the caller. */
export function skipType(scanner: Scanner): boolean {
  let found = false;
  while (TYPE_WORD.test(scanner.peek().text) && !scanner.at("=", 1)) {
    if (scanner.next().text === "struct") scanner.name("the name of a struct");
    found = true;
  }
  return found;
}

export function skipStars(scanner: Scanner): void {
  while (scanner.take("*") || scanner.take("volatile") || scanner.take("const") || scanner.take("__rcu"));
}

/** Reads the body of a thread: the part of C that herd7 understands. Types and casts are dropped. */
export class CodeParser {
  private operators = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly registers: Thread["registers"],
  ) {}

  /** The statements up to a closing brace, which is left unread. */
  statements(): Statement[] {
    const list: Statement[] = [];
    while (!this.scanner.at("}")) list.push(...this.statement());
    return list;
  }

  private statement(): Statement[] {
    const { scanner } = this;
    this.operators = 0;
    return scanner.nested((): Statement[] => {
      if (scanner.peek().kind === "end") scanner.unexpected('"}"');
      if (scanner.take(";")) return [];
      if (scanner.take("{")) {
        const block = this.statements();
        scanner.expect("}");
        return block;
      }
      if (scanner.take("if")) {
        const [condition, taken] = [this.parenthesised(), this.statement()];
        return [{ kind: "if", condition, taken, otherwise: scanner.take("else") ? this.statement() : [] }];
      }
      if (scanner.take("while")) return [{ kind: "while", condition: this.parenthesised(), body: this.statement() }];
      const simple = skipType(scanner) ? this.declarators() : [this.assignmentOrCall()];
      scanner.expect(";");
      return simple;
    });
  }

  private declarators(): Statement[] {
    const { scanner } = this;
    const assignments: Statement[] = [];
    do {
      skipStars(scanner);
      const target = this.register(scanner.name("the name of a register"));
      if (scanner.take("=")) assignments.push({ kind: "assign", target, value: this.value() });
    } while (scanner.take(","));
    return assignments;
  }

  private assignmentOrCall(): Statement {
    const { scanner } = this;
    const { line, text } = scanner.peek();
    if (PRIMITIVES.get(text)?.returns === false && scanner.at("(", 1))
      return { kind: "evaluate", value: this.call(scanner.next().text, line) };
    const target = this.value();
    const operator = /^(?:([-+*/%&|^])?=|(\+)\+|(-)-)$/.exec(scanner.peek().text);
    if (!operator) return { kind: "evaluate", value: target };
    if (target.kind !== "register" && target.kind !== "dereference")
      scanner.fail("only a register or a location such as *x can be assigned to", line);
    scanner.next();
    const step = operator[2] ?? operator[3];
    const right: Expression = step ? { kind: "number", value: 1 } : this.value();
    const combine = operator[1] ?? step;
    if (!combine) return { kind: "assign", target, value: right };
    if (target.kind === "dereference" && target.address.kind !== "register")
      scanner.fail(`"${operator[0]}" needs a register or a location such as *x`, line);
    return { kind: "assign", target, value: { kind: "binary", operator: combine, left: target, right } };
  }

  private parenthesised(): Expression {
    this.scanner.expect("(");
    const inner = this.value();
    this.scanner.expect(")");
    return inner;
  }

  private value(level = 0): Expression {
    if (level === BINARY_LEVELS.length) return this.unary();
    let left = this.value(level + 1);
    while (BINARY_LEVELS[level].includes(this.scanner.peek().text)) {
      this.countOperator();
      left = { kind: "binary", operator: this.scanner.next().text, left, right: this.value(level + 1) };
    }
    return left;
  }

  private unary(): Expression {
    const { scanner } = this;
    const { kind, text, line } = scanner.peek();
    if (kind === "number") return { kind: "number", value: scanner.number() };
    if (kind === "name") return this.named(scanner.next().text, line);
    if (!["(", "*", "&", "-", "+", "!", "~"].includes(text)) scanner.unexpected("an expression");
    this.countOperator();
    if (text === "(" && !TYPE_WORD.test(scanner.peek(1).text)) return this.parenthesised();
    scanner.next();
    if (text === "(") {
      skipType(scanner);
      skipStars(scanner);
      scanner.expect(")");
      return this.unary();
    }
    const operand = this.unary();
    if (text === "*") return { kind: "dereference", address: operand };
    if (text !== "&") return { kind: "unary", operator: text, operand };
    if (operand.kind === "dereference") return operand.address;
    return scanner.fail("a register has no address; a parameter already is one", line);
  }

  private named(name: string, line: number): Expression {
    const { scanner } = this;
    if (UNSUPPORTED.has(name)) scanner.fail(`"${name}" is not supported here`, line);
    if (name === "NULL") return { kind: "number", value: 0 };
    if (!scanner.at("(")) return this.register(name);
    if (PRIMITIVES.get(name)?.returns === false) scanner.fail(`${name}() has no value`, line);
    return this.call(name, line);
  }

  private call(name: string, line: number): Expression {
    const scanner: Scanner = this.scanner;
    const primitive = PRIMITIVES.get(name);
    if (!primitive) scanner.fail(`unknown primitive ${name}()`, line);
    const { parameters } = primitive;
    const wrongCount = `${name}() takes ${parameters.length} argument${parameters.length === 1 ? "" : "s"}`;
    this.countOperator();
    scanner.expect("(");
    const args = parameters.map((parameter, index) => {
      if (scanner.at(")")) scanner.fail(wrongCount, line);
      if (index > 0) scanner.expect(",");
      return this.argument(name, parameter, line);
    });
    if (scanner.at(",")) scanner.fail(wrongCount, line);
    scanner.expect(")");
    const last = args.at(-1);
    if (last?.kind === "order" && !allowsLastOrder(name, last.name))
      scanner.fail(`${name}() cannot be ${last.name}`, line);
    return { kind: "call", name, args };
  }

  private argument(callee: string, parameter: Parameter, line: number): Expression {
    const { scanner } = this;
    if (parameter === "order") {
      if (!MEMORY_ORDERS.has(scanner.peek().text)) scanner.unexpected("a memory order");
      return { kind: "order", name: scanner.next().text };
    }
    const argument = this.value();
    if (parameter === "location" && argument.kind !== "dereference")
      scanner.fail(`${callee}() needs a location such as *x`, line);
    if (parameter === "domain" && (argument.kind !== "register" || this.registers.get(argument.name) !== argument.name))
      scanner.fail(`${callee}() needs one of the thread's parameters`, line);
    return argument;
  }

  private register(name: string): Expression {
    if (!this.registers.has(name)) this.registers.set(name, 0);
    return { kind: "register", name };
  }

  private countOperator(): void {
    if (++this.operators > MAX_OPERATORS) this.scanner.fail(`a statement has more than ${MAX_OPERATORS} operators`);
  }
}
