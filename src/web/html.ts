import { html as escapingTemplate } from "hono/html";
import type { HtmlEscapedString } from "hono/utils/html";
import { printable } from "../util/printable.js";

/** Markup that is safe to send. Only `html` makes it, so no text can become markup by mistake. */
export type Html = HtmlEscapedString;
export type Content = Html | string | number | false | undefined | readonly Content[];

function visible(content: Content): Content {
  if (Array.isArray(content)) return content.map(visible);
  return typeof content === "string" ? content.replace(/[^\t\n]+/g, printable) : content;
}

/** A template whose values are escaped. Attribute values must stand in double quotes. */
export function html(strings: TemplateStringsArray, ...values: Content[]): Html {
  return escapingTemplate(strings, ...values.map(visible)) as Html;
}
