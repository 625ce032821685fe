import { createHash } from "node:crypto";
import type { Finding } from "../model/finding.js";

export function findingId(finding: Finding): string {
  return createHash("sha256").update(finding.signature).digest("hex").slice(0, 8);
}
