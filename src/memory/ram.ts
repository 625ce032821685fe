export const LINE_SHIFT = 6;
const LINE_WORDS = 1 << (LINE_SHIFT - 2);

/** Linear memory, which remembers the lines written so that a reset costs only those. */
export class Ram {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  private readonly view: DataView;
  private dirtyLines: Int32Array = new Int32Array(1024);
  private dirtyCount = 0;
  private image: Int32Array = new Int32Array(0);
  /** The word at which `image` starts. */
  private imageStart = 0;

  constructor(
    buffer: ArrayBuffer,
    private readonly isDirty: Uint8Array = new Uint8Array((buffer.byteLength >>> LINE_SHIFT) + 1),
  ) {
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    this.view = new DataView(buffer);
  }

  /** The value of 1, 2 or 4 bytes, zero-extended, or the lower half of 8. */
  read(address: number, size: number): number {
    if (size >= 4) return this.view.getInt32(address, true);
    return size === 1 ? this.view.getUint8(address) : this.view.getUint16(address, true);
  }

  readHigh(address: number, size: number): number {
    return size === 8 ? this.view.getInt32(address + 4, true) : 0;
  }

  write(address: number, size: number, low: number, high: number): void {
    const line = address >>> LINE_SHIFT;
    if (this.isDirty[line] === 0 || (address + size - 1) >>> LINE_SHIFT !== line) this.touch(address, size);
    if (size >= 4) {
      this.view.setInt32(address, low, true);
      if (size === 8) this.view.setInt32(address + 4, high, true);
    } else if (size === 1) this.view.setUint8(address, low);
    else this.view.setUint16(address, low, true);
  }

  readRange(address: number, size: number, into: Uint8Array): void {
    const { bytes } = this;
    if (size > 128) into.set(bytes.subarray(address, address + size));
    else for (let i = 0; i < size; i++) into[i] = bytes[address + i];
  }

  writeRange(address: number, size: number, from: Uint8Array): void {
    const { bytes } = this;
    this.touch(address, size);
    if (size > 128) bytes.set(from.subarray(0, size), address);
    else for (let i = 0; i < size; i++) bytes[address + i] = from[i];
  }

  /** Notes that the range is about to be written other than through this class. */
  touch(address: number, size: number): void {
    const last = (address + size - 1) >>> LINE_SHIFT;
    for (let line = address >>> LINE_SHIFT; line <= last; line++) {
      if (this.isDirty[line] !== 0) continue;
      this.isDirty[line] = 1;
      if (this.dirtyCount === this.dirtyLines.length) {
        const larger = new Int32Array(this.dirtyCount * 2);
        larger.set(this.dirtyLines);
        this.dirtyLines = larger;
      }
      this.dirtyLines[this.dirtyCount++] = line;
    }
  }

  /** A C string, cut at `limit` bytes. */
  text(address: number, limit = 1024): string {
    const window = this.bytes.subarray(address >>> 0, (address >>> 0) + limit);
    const end = window.indexOf(0);
    return Buffer.from(end < 0 ? window : window.subarray(0, end)).toString("utf8");
  }

  /** Makes this range, below which nothing is written, what `reset` returns to. All above it returns to zero. */
  snapshot(start: number, end: number): void {
    this.imageStart = start >> 2;
    this.image = this.words.slice(this.imageStart, ((end >>> LINE_SHIFT) + 1) * LINE_WORDS);
    this.reset();
  }

  /** Zeroes all that was written through this class, and the snapshot. */
  erase(): void {
    this.reset();
    this.words.fill(0, this.imageStart, this.imageStart + this.image.length);
  }

  reset(): void {
    const { words, image, imageStart } = this;
    for (let i = 0; i < this.dirtyCount; i++) {
      const line = this.dirtyLines[i];
      const start = line * LINE_WORDS;
      this.isDirty[line] = 0;
      const from = start - imageStart;
      if (from < image.length) for (let at = 0; at < LINE_WORDS; at++) words[start + at] = image[from + at];
      else for (let at = 0; at < LINE_WORDS; at++) words[start + at] = 0;
    }
    this.dirtyCount = 0;
  }
}
