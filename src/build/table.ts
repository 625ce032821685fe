/** A list that holds each value once. */
export class Table<T> {
  readonly items: T[] = [];
  private readonly indices = new Map<string, number>();

  /** Returns the value's index. */
  add(item: T): number {
    const key = JSON.stringify(item);
    const index = this.indices.get(key) ?? this.items.push(item) - 1;
    this.indices.set(key, index);
    return index;
  }
}
