import { split, unescapeString } from "./syntax.js";

/** A metadata node's fields as written, and its `kind`, such as `DILocation`. */
export type DebugNode = Readonly<Record<string, string | undefined>>;

export interface Member {
  name: string;
  offset: number;
  size: number;
  type: string | undefined;
  bitField: boolean;
}

export type CType =
  | { kind: "scalar"; size: number }
  | { kind: "pointer"; size: number; target: string | undefined }
  | { kind: "array"; size: number; element: CType }
  | { kind: "struct"; size: number; name: string; file: string; members: Member[] };

const UNKNOWN: CType = { kind: "scalar", size: 0 };

/** Reads a module's debug metadata, parsing only the nodes that are asked for. */
export class DebugInfo {
  private readonly nodes = new Map<string, DebugNode>();
  private readonly types = new Map<string, CType>();

  constructor(private readonly metadata: ReadonlyMap<string, string>) {}

  node(id: string | undefined): DebugNode {
    if (id === undefined) return {};
    let node = this.nodes.get(id);
    if (!node) {
      const [, kind, body = ""] = /!(DI\w+)\((.*)\)$/.exec(this.metadata.get(id) ?? "") ?? [];
      const fields = split(body).map((field) => [field.split(":", 1)[0], field.slice(field.indexOf(":") + 2)]);
      node = { ...Object.fromEntries(fields), kind } as DebugNode;
      this.nodes.set(id, node);
    }
    return node;
  }

  nameOf(node: DebugNode): string {
    return unescapeString(node.name?.slice(1, -1) ?? "");
  }

  fileOf(node: DebugNode): string {
    return unescapeString(this.node(node.file).filename?.slice(1, -1) ?? "").replace(/^\/(?=<)/, "");
  }

  /** The function that a scope lies in. */
  subprogram(scope: string | undefined): DebugNode {
    let node = this.node(scope);
    while (node.kind !== "DISubprogram" && node.scope) node = this.node(node.scope);
    return node;
  }

  /** A type without its typedefs and qualifiers. */
  type(id: string | undefined): CType {
    if (id === undefined) return UNKNOWN;
    const type = this.types.get(id) ?? this.readType(this.node(id));
    this.types.set(id, type);
    return type;
  }

  private list(id: string | undefined): DebugNode[] {
    return (this.metadata.get(id ?? "")?.match(/!\d+/g) ?? []).map((each) => this.node(each));
  }

  private readType(node: DebugNode): CType {
    const size = Number(node.size ?? 0) / 8 || 0;
    if (node.tag === "DW_TAG_pointer_type") return { kind: "pointer", size, target: node.baseType };
    if (node.tag === "DW_TAG_array_type") {
      return this.list(node.elements).reduceRight<CType>(
        (element, { count }) => ({ kind: "array", size: Math.max(Number(count) || 0, 0) * element.size, element }),
        this.type(node.baseType),
      );
    }
    if (node.tag === "DW_TAG_structure_type" || node.tag === "DW_TAG_union_type") {
      const members = this.list(node.elements).filter(({ tag }) => tag === "DW_TAG_member");
      const name = this.nameOf(node);
      return { kind: "struct", size, name, file: this.fileOf(node), members: members.map((each) => this.member(each)) };
    }
    if (node.kind !== "DIDerivedType") return { kind: "scalar", size };
    const base = this.type(node.baseType);
    const namesIt = node.tag === "DW_TAG_typedef" && base.kind === "struct" && !base.name;
    return namesIt ? { ...base, name: this.nameOf(node) } : base;
  }

  private member(node: DebugNode): Member {
    const start = Number(node.offset ?? 0);
    const offset = Math.floor(start / 8);
    const size = Math.ceil((start + Number(node.size ?? 0)) / 8) - offset;
    return { name: this.nameOf(node), offset, size, type: node.baseType, bitField: !!node.flags?.includes("BitField") };
  }
}
