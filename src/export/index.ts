export { exportCampaign } from "./campaign.js";
export type { ExportedCrash } from "./crash.js";
export { EXPORT_FORMATS, type ExportFormat } from "./formats.js";
export { crashCase, type JunitCase, junitText } from "./junit.js";
export { sarifText } from "./sarif.js";
export { writeExport } from "./write.js";
