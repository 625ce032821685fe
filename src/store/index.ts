// read-crash-file.ts and shapes.ts are imported directly: they load a validator that a campaign's start does not need.
export { checkFolder, writeFileAtomically } from "./atomic-file.js";
export { contentId } from "./corpus-tables.js";
export { crashFileText } from "./crash-file.js";
export { withFileErrors } from "./errors.js";
export type { OutboxItem, OutboxKind } from "./hub-tables.js";
export { RUN_LIMITS } from "./limits.js";
export { checkWritable } from "./open.js";
export { campaignOf, StoreReader, withReader } from "./reader.js";
export * from "./rows.js";
export { Store } from "./writer.js";
