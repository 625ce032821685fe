export { Fuzzer } from "./fuzzer.js";
export { minimizeCorpus, programOfInput, searchAround } from "./tools.js";
export type * from "./types.js";
