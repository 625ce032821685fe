import { dirname, relative, resolve } from "node:path";
import { type Command, InvalidArgumentError, type Option } from "commander";
import type { Project } from "../build/index.js";
import { UserError } from "../model/errors.js";

type Setting = Project["options"][string];

function valueFor(option: Option, setting: Setting, folder: string): unknown {
  const isSwitch = option.isBoolean() || option.negate;
  if (typeof setting === "boolean" && !option.required) return setting;
  if (isSwitch) throw new InvalidArgumentError("Expected true or false.");
  if (typeof setting === "boolean") throw new InvalidArgumentError("Expected a value.");
  const isPath = /<(file|dir|path)>/.test(option.flags);
  const words = [setting].flat().map(String);
  const texts = isPath ? words.map((word) => relative(".", resolve(folder, word)) || ".") : [words.join(",") || "none"];
  return texts.reduce<unknown>((earlier, text) => (option.parseArg ? option.parseArg(text, earlier) : text), undefined);
}

/** Gives each flag that the command line left out the value that `snarl.json` has for it. */
export function applyProjectOptions(command: Command, { options, configFile = "snarl.json" }: Project): void {
  const file = relative(".", configFile);
  for (const [key, setting] of Object.entries(options)) {
    const option = command.options.find(({ long }) => long === `--${key}` || long === `--no-${key}`);
    if (!option) throw new UserError(`${file}: unknown option "${key}"; options are the long flags of snarl fuzz`);
    if (option.helpGroupHeading === "Building:") {
      throw new UserError(`${file}: "${key}" is about the build, so it belongs outside "options"`);
    }
    try {
      const value = valueFor(option, setting, dirname(configFile));
      const name = option.attributeName();
      const inverted = option.negate && option.long === `--${key}`;
      if (command.getOptionValueSource(name) !== "cli") command.setOptionValue(name, inverted ? !value : value);
    } catch (error) {
      if (!(error instanceof InvalidArgumentError)) throw error;
      throw new UserError(`${file}: option "${key}" is ${JSON.stringify(setting)}. ${error.message}`);
    }
  }
}
