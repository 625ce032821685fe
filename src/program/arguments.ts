import type { Argument, BufferArgument, Call, ResourceArgument, StructArgument } from "../model/program.js";
import { integer, integerValue, isInteger, nearest } from "./integers.js";
import type { ArgumentType, BufferType, Parameter, ResourceType, Slot, StructType, Syscall } from "./types.js";

export function resource(type: ResourceType, variable: number): ResourceArgument {
  return { kind: "resource", variable, required: type.strict };
}

export function buffer(bytes: Uint8Array, changed?: Uint8Array): BufferArgument {
  return { kind: "buffer", bytes, changed };
}

export function struct(type: StructType, values: readonly Argument[]): StructArgument {
  const fields = type.fields.map(({ offset, size }, index) => ({ offset, size, value: values[index] }));
  return { kind: "struct", size: type.size, fields };
}

export function fieldValues(argument: StructArgument): Argument[] {
  return argument.fields.map(({ value }) => value);
}

export function callOf(syscall: Syscall, args: readonly Argument[], result: number): Call {
  return { syscall: syscall.index, args, result, blocks: syscall.blocks };
}

export function argumentAt(call: Call, path: readonly number[]): Argument {
  let argument = call.args[path[0]];
  for (let depth = 1; depth < path.length; depth++) argument = (argument as StructArgument).fields[path[depth]].value;
  return argument;
}

export function variableAt(call: Call, slot: Slot<ResourceType>): number {
  return (argumentAt(call, slot.path) as ResourceArgument).variable;
}

/** A copy of the call with one value replaced, and the lengths that measure it brought up to date. */
export function withArgument(call: Call, syscall: Syscall, path: readonly number[], value: Argument): Call {
  const replace = (parameters: readonly Parameter[], values: Argument[], depth: number): Argument[] => {
    const index = path[depth];
    const { type } = parameters[index];
    values[index] =
      type.kind === "struct"
        ? struct(type, replace(type.fields, fieldValues(values[index] as StructArgument), depth + 1))
        : value;
    return value.kind === "buffer" ? withLengths(parameters, values) : values;
  };
  return callOf(syscall, replace(syscall.parameters, call.args.slice(), 0), call.result);
}

/** Arguments made of what `choose` gives for each free value. */
export function buildArguments(parameters: readonly Parameter[], choose: (type: Slot["type"]) => Argument): Argument[] {
  const values = parameters.map(({ type }) => {
    if (type.kind === "struct") return struct(type, buildArguments(type.fields, choose));
    return type.kind === "len" ? ZERO : choose(type);
  });
  return withLengths(parameters, values);
}

/** Whatever `values` holds, missing ones included, as arguments that are within their types. */
export function fitArguments(parameters: readonly Parameter[], values: readonly Argument[]): Argument[] {
  return withLengths(
    parameters,
    parameters.map(({ type }, index) => fitValue(type, values[index])),
  );
}

/** With no value, gives the type's simplest. */
export function fitValue(type: ArgumentType, value?: Argument): Argument {
  if (isInteger(type)) return integer(nearest(type, value?.kind === "integer" ? integerValue(value, type) : 0n));
  switch (type.kind) {
    case "len":
      return ZERO;
    case "resource":
      return resource(type, value?.kind === "resource" ? value.variable : -1);
    case "struct":
      return struct(type, fitArguments(type.fields, value?.kind === "struct" ? fieldValues(value) : []));
    case "buf":
      return value?.kind === "buffer" ? fitBuffer(type, value.bytes, value.changed) : buffer(new Uint8Array(type.min));
  }
}

export function fitBuffer(type: BufferType, bytes: Uint8Array, changed?: Uint8Array): BufferArgument {
  const length = Math.min(Math.max(bytes.length, type.min), type.max);
  return buffer(resized(bytes, length), changed && type.changes ? resized(changed, length) : undefined);
}

/** Cut, or padded with zeros. The same array if it has that length already. */
export function resized(bytes: Uint8Array, length: number): Uint8Array {
  if (bytes.length === length) return bytes;
  const copy = new Uint8Array(length);
  copy.set(bytes.length > length ? bytes.subarray(0, length) : bytes);
  return copy;
}

const ZERO = integer(0n);

function withLengths(parameters: readonly Parameter[], values: Argument[]): Argument[] {
  for (let index = 0; index < parameters.length; index++) {
    const { type } = parameters[index];
    if (type.kind !== "len") continue;
    const measured = values[type.of] as BufferArgument | StructArgument;
    values[index] = {
      kind: "integer",
      low: measured.kind === "buffer" ? measured.bytes.length : measured.size,
      high: 0,
    };
  }
  return values;
}
