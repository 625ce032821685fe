import type { AccessRecord, ObjectRecord } from "./finding.js";

/** What each detector knows of its findings. */
export type DetectorDetail = { type: "race"; object: ObjectRecord; accesses: AccessRecord[] };
