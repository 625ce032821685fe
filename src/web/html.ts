import { html as escapingTemplate } from "hono/html";
import type { HtmlEscapedString } from "hono/utils/html";

/** Markup that is safe to send. Only `html` makes it, so no text can become markup by mistake. */
export type Html = HtmlEscapedString;
export type Content = Html | string | number | false | undefined | readonly Content[];

/** Control characters, and those that reorder the text around them. */
const INVISIBLE = /[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]/gu;

function visible(content: Content): Content {
  if (Array.isArray(content)) return content.map(visible);
  return typeof content === "string" ? content.replace(INVISIBLE, "\ufffd") : content;
}

/** A template whose values are escaped. Attribute values must stand in double quotes. */
export function html(strings: TemplateStringsArray, ...values: Content[]): Html {
  return escapingTemplate(strings, ...values.map(visible)) as Html;
}
