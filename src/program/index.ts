export { formatProgram } from "./format.js";
export { type ParseOptions, parseProgram } from "./parse.js";
export { repair } from "./repair.js";
export { type Shrinking, type ShrinkStep, shrinkCandidates, shrinkProgram } from "./shrink.js";
export { describeSyscalls, descriptionWarnings } from "./syscalls.js";
export type { Syscall, Syscalls } from "./types.js";
