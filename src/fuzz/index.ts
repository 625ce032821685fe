export { Fuzzer } from "./fuzzer.js";
export { programOfInput } from "./input.js";
export { type FocusedSearch, minimizeCorpus, searchAround } from "./tools.js";
export type * from "./types.js";
export { GUIDANCE } from "./types.js";
