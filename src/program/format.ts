import type { Argument, Call, Program } from "../model/program.js";
import { fieldValues, variableAt } from "./arguments.js";
import { integerValue, isInteger } from "./integers.js";
import type { ArgumentType, Parameter, StructType, Syscalls } from "./types.js";

/** The text form. Results that are used are numbered in order, so equal programs have equal texts. */
export function formatProgram(program: Program, syscalls: Syscalls): string {
  const calls = [program.setup, ...program.tasks].flat();
  const used = new Set(calls.flatMap((call) => syscalls[call.syscall].resources.map((slot) => variableAt(call, slot))));
  const names = new Map<number, string>();
  for (const { result } of calls) if (result >= 0 && used.has(result)) names.set(result, `r${names.size}`);

  const line = ({ syscall, args, result }: Call): string => {
    const { name, parameters } = syscalls[syscall];
    return `  ${names.has(result) ? `${names.get(result)} = ` : ""}${name}(${formatList(parameters, args, names)})\n`;
  };
  const setup = program.setup.length > 0 ? `setup:\n${program.setup.map(line).join("")}` : "";
  return setup + program.tasks.map((task, index) => `task ${index}:\n${task.map(line).join("")}`).join("");
}

function formatList(parameters: readonly Parameter[], values: readonly Argument[], names: Map<number, string>): string {
  return values.map((value, index) => formatArgument(parameters[index].type, value, names)).join(", ");
}

function formatArgument(type: ArgumentType, value: Argument, names: Map<number, string>): string {
  switch (value.kind) {
    case "integer": {
      if (!isInteger(type)) return String(value.low);
      const number = integerValue(value, type);
      return number > (type.kind === "flags" ? 9 : 4096) ? `0x${number.toString(16)}` : String(number);
    }
    case "resource":
      return names.get(value.variable) ?? "-1";
    case "buffer":
      return formatBytes(value.bytes) + (value.changed ? ` -> ${formatBytes(value.changed)}` : "");
    case "struct":
      return `{${formatList((type as StructType).fields, fieldValues(value), names)}}`;
  }
}

const BYTE_TEXT = Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  if (character === '"' || character === "\\") return `\\${character}`;
  return byte >= 0x20 && byte < 0x7f ? character : `\\x${byte.toString(16).padStart(2, "0")}`;
});

/** A long run of zeros at the end is written as the buffer's size: `"ab"/4096`. */
function formatBytes(bytes: Uint8Array): string {
  const end = bytes.findLastIndex((byte) => byte !== 0) + 1;
  const padded = bytes.length - end > 4;
  const text = Array.from(padded ? bytes.subarray(0, end) : bytes, (byte) => BYTE_TEXT[byte]).join("");
  return padded ? `"${text}"/${bytes.length}` : `"${text}"`;
}
