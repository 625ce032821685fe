import { isIntegerConstant, type Operand, split } from "./syntax.js";

interface Shape {
  size: number;
  align: number;
  fields?: { type: string; offset: number }[];
  element?: string;
}

const SCALAR_SIZES: Record<string, number> = { ptr: 4, half: 2, bfloat: 2, float: 4, double: 8, fp128: 16 };

const roundUp = (value: number, to: number): number => Math.ceil(value / to) * to;
const powerOfTwo = (value: number): number => 2 ** Math.ceil(Math.log2(Math.max(value, 1)));

/** The width of an integer type, or 0 for any other. */
export function integerBits(type: string): number {
  return /^i\d+$/.test(type) ? Number(type.slice(1)) : 0;
}

/** The sizes and offsets of IR types on wasm32. */
export class Layout {
  private readonly shapes = new Map<string, Shape>();

  constructor(private readonly named: ReadonlyMap<string, string>) {}

  sizeOf(type: string): number {
    return this.shape(type).size;
  }

  /** The bytes that a load or store touches: an `i24` takes up four but touches three. */
  accessSize(type: string): number {
    return Math.ceil(integerBits(type) / 8) || this.sizeOf(type);
  }

  /** The constant part of a `getelementptr`'s offset, and whether that is all of it. */
  offsetOf(type: string, indices: readonly Operand[]): { offset: number; exact: boolean } {
    let offset = 0;
    let exact = true;
    let shape: Shape = { size: 0, align: 1, element: type };
    for (const { value } of indices) {
      const field = shape.fields?.[Number(value)];
      shape = this.shape(field?.type ?? shape.element ?? "i8");
      if (field) offset += field.offset;
      else if (isIntegerConstant(value)) offset += Number(value) * shape.size;
      else exact = false;
    }
    return { offset, exact };
  }

  private shape(type: string): Shape {
    const shape = this.shapes.get(type) ?? this.measure(type);
    this.shapes.set(type, shape);
    return shape;
  }

  private measure(type: string): Shape {
    if (type[0] === "%") return this.shape(this.named.get(type) ?? "opaque");
    if (type[0] === "{") return this.measureStruct(type.slice(1, -1), false);
    if (type.startsWith("<{")) return this.measureStruct(type.slice(2, -2), true);
    const sequence = /^[[<](\d+) x (.*).$/.exec(type);
    if (sequence) {
      const element = sequence[2];
      const size = Number(sequence[1]) * this.sizeOf(element);
      if (type[0] === "[") return { size, align: this.shape(element).align, element };
      return { size: powerOfTwo(size), align: powerOfTwo(size), element };
    }
    const bytes = SCALAR_SIZES[type] ?? Math.ceil(integerBits(type) / 8);
    const align = Math.min(powerOfTwo(bytes), 16);
    return { size: roundUp(bytes, align), align };
  }

  private measureStruct(body: string, packed: boolean): Shape {
    let size = 0;
    let align = 1;
    const fields = split(body).map((type) => {
      const fieldAlign = packed ? 1 : this.shape(type).align;
      const offset = roundUp(size, fieldAlign);
      size = offset + this.sizeOf(type);
      align = Math.max(align, fieldAlign);
      return { type, offset };
    });
    return { size: roundUp(size, align), align, fields };
  }
}
