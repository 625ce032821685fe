import { join } from "node:path";
import { expect, it } from "vitest";
import { testFolder } from "../support/cli.js";
import { runMany } from "../support/machine.js";
import { buildFolder, titles, writeFiles } from "./support.js";

const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (letter) => letter.codePointAt(0)).buffer);

const SAVED_AS = {
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "UTF-8 with a mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "UTF-16, big-endian": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16 with no mark": utf16,
  "UTF-32": (text) => utf32(`\ufeff${text}`),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  "UTF-8 and Latin-1 mixed": (text) =>
    Buffer.concat([...text].map((letter) => Buffer.from(letter, letter === "é" ? "latin1" : "utf8"))),
  "DOS, with Ctrl-Z": (text) => `${text}\x1a`,
};

const FILES = {
  "café au lait.c": '// Zoë wrote this\n#include "tête.h"\nint main(void)\n{\n\treturn LOOK(WHERE + OFFSET);\n}\n',
  "mes en-têtes/tête.h": "/* été */\n#define LOOK(at) \\\n\t(*(volatile int *)(at))\n",
  "snarl.json": '{\n"name": "café",\n"sources": ["café au lait.c"],\n"defines": ["WHERE=0"]\n}\n',
  "compile_commands.json": '[{\n"file": "café au lait.c",\n"command": "cc \'-Imes en-têtes\' -DOFFSET=4"\n}]\n',
};

function project(save) {
  const files = Object.entries(FILES).map(([name, text]) => [name, save(text)]);
  return buildFolder(writeFiles(Object.fromEntries(files), join(testFolder(), "mon dépôt")));
}

it("reports a place in a file with spaces and accents in its name", async () => {
  const [finding] = runMany((await project(String)).module, "", { runs: 1 });
  expect(finding.place).toMatchObject({ file: "café au lait.c", line: 5 });
});

it.each(Object.entries(SAVED_AS))("builds the same module from files saved as %s", async (_, save) => {
  expect((await project(save)).module.hash).toBe((await project(String)).module.hash);
});

it("keeps a Latin-1 character constant one byte", async () => {
  const text =
    "#include <snarl.h>\nvolatile char letter = 'é';\nint main(void) { snarl_assert(letter == (char)0xe9); }";
  const { module } = await buildFolder(writeFiles({ "a.c": Buffer.from(text, "latin1") }));
  expect(titles(module)).toEqual([]);
});
