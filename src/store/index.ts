export { StoreReader } from "./reader.js";
export * from "./rows.js";
