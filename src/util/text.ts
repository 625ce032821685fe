import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { UserError } from "../model/errors.js";

const MAX_TEXT_BYTES = 256 << 20;
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

const REASONS: Record<string, string> = {
  ENOENT: "no such file",
  ENOTDIR: "no such file",
  EACCES: "permission denied",
  EPERM: "permission denied",
};

/** A file that a person typed, as text with `\n` line ends, however their editor saved it. */
export function readText(path: string): string {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new Error("it is a folder, not a file");
    if (stats.size > MAX_TEXT_BYTES) throw new Error(`it is larger than ${MAX_TEXT_BYTES >> 20} MB`);
    return decodeText(readFileSync(path));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new UserError(`cannot read ${path}: ${REASONS[code ?? ""] ?? message}`);
  }
}

/** Decodes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and else Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)).replace(/^\uFEFF+/, "");
  const lines = text.includes("\r") ? text.replace(/\r+\n|\r/g, "\n") : text;
  // DOS editors end a file with Ctrl-Z.
  return lines.endsWith("\x1a") ? lines.slice(0, -1) : lines;
}

function decode(bytes: Buffer): string {
  if (bytes.length >= 4 && bytes.readUInt32LE(0) === 0xfeff) return decodeUtf32(bytes, true);
  if (bytes.length >= 4 && bytes.readUInt32BE(0) === 0xfeff) return decodeUtf32(bytes, false);
  const order = utf16Order(bytes);
  if (order) {
    const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
    return (order === "big" ? units.swap16() : units).toString("utf16le");
  }
  if (isUtf8(bytes)) return bytes.toString("utf8");
  // Latin-1 is often pasted into a file that is otherwise UTF-8.
  return bytes.toString("latin1").replace(UTF8_SEQUENCE, (latin1) => Buffer.from(latin1, "latin1").toString("utf8"));
}

/** Without a mark, UTF-16 shows in the zero half of each ASCII character. */
function utf16Order(bytes: Buffer): "little" | "big" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "little";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "big";
  const length = Math.min(bytes.length, 512) & ~1;
  const zeros = [0, 0];
  for (let at = 0; at < length; at++) if (bytes[at] === 0) zeros[at & 1]++;
  if (zeros[1] > length / 4 && zeros[0] < length / 16) return "little";
  if (zeros[0] > length / 4 && zeros[1] < length / 16) return "big";
  return undefined;
}

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  let text = "";
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const code = littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    text += code <= 0x10ffff ? String.fromCodePoint(code) : "\uFFFD";
  }
  return text;
}
