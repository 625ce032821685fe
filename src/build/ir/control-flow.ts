import type { Block } from "./parse.js";

/** The blocks of a function that can be reached, and the edges between them. */
export class ControlFlow {
  /** In reverse post-order, so each comes after all that dominate it. */
  readonly blocks: Block[] = [];
  /** The blocks that end in an edge back to the head of a loop. */
  readonly latches = new Set<Block>();
  private readonly next = new Map<Block, Block[]>();
  private readonly dominator = new Map<Block, Block>();

  constructor(all: readonly Block[]) {
    const byLabel = new Map(all.map((block) => [block.label, block]));
    for (const block of all) {
      const labels = block.instructions[block.instructions.length - 1].text.matchAll(/label (%(?:[-\w$.]+|"[^"]*"))/g);
      this.next.set(block, [...new Set([...labels].flatMap(([, label]) => byLabel.get(label) ?? []))]);
    }
    this.search(all[0]);
    this.findDominators();
  }

  successors(block: Block): Block[] {
    return this.next.get(block) ?? [];
  }

  immediateDominator(block: Block): Block | undefined {
    return this.dominator.get(block);
  }

  /** `block` and all that can follow it. */
  reachableFrom(block: Block): Block[] {
    const found = new Set([block]);
    for (const each of found) for (const successor of this.successors(each)) found.add(successor);
    return [...found];
  }

  private search(entry: Block): void {
    const open = new Map<Block, boolean>([[entry, true]]);
    const stack = [{ block: entry, pending: [...this.successors(entry)] }];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const successor = top.pending.pop();
      if (!successor) {
        open.set(top.block, false);
        this.blocks.push(top.block);
        stack.pop();
      } else if (open.get(successor)) this.latches.add(top.block);
      else if (!open.has(successor)) {
        open.set(successor, true);
        stack.push({ block: successor, pending: [...this.successors(successor)] });
      }
    }
    this.blocks.reverse();
  }

  /** Cooper, Harvey and Kennedy's iteration. */
  private findDominators(): void {
    const order = new Map(this.blocks.map((block, index) => [block, index]));
    const parent: number[] = [0];
    for (let changed = true; changed; ) {
      changed = false;
      for (const [index, block] of this.blocks.entries()) {
        for (const successor of this.successors(block)) {
          const target = order.get(successor) ?? 0;
          let [a, b] = [index, parent[target] ?? index];
          while (a !== b) [a, b] = a > b ? [parent[a], b] : [a, parent[b]];
          changed ||= parent[target] !== a;
          parent[target] = a;
        }
      }
    }
    for (const [index, block] of this.blocks.entries())
      if (index > 0) this.dominator.set(block, this.blocks[parent[index]]);
  }
}
