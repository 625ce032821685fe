import { UserError } from "../../model/errors.js";
import { readText } from "../../util/text.js";

const STRING = String.raw`"(?:\\.|[^"\\\n])*"`;
const COMMENT = new RegExp(String.raw`${STRING}|(\/\/.*|\/\*[^]*?\*\/)`, "g");
const TRAILING_COMMA = new RegExp(String.raw`${STRING}|(,)(?=\s*[\]}])`, "g");
const TOKEN = new RegExp(String.raw`\s+|${STRING}|[-\d][\d.eE+-]*|true|false|null|[[\]{}:,]|([^])`, "g");

/** Reads JSON, with the comments and trailing commas that editors allow. */
export function readJson(path: string, shownAs: string): unknown {
  const blank = (match: string, dropped?: string): string => (dropped ? match.replace(/[^\n]/g, " ") : match);
  const text = readText(path).replace(COMMENT, blank).replace(TRAILING_COMMA, blank);
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    // V8 gives no position for a stray character.
    const stray = [...text.matchAll(TOKEN)].find((token) => token[1])?.index ?? text.trimEnd().length;
    const position = Number(/at position (\d+)/.exec(message)?.[1] ?? stray);
    const line = text.slice(0, position).split("\n").length;
    const reason = message.replace(/( in JSON)? at position .*|, (\.\.\.)?".*/s, "").replace(/\p{Cc}/gu, "?");
    throw new UserError(`${shownAs}:${line}: not valid JSON: ${reason}`);
  }
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isStrings(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((each) => typeof each === "string");
}
