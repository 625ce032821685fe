/** What `snarl export` writes, and how a download of each is named and typed. */
export const EXPORT_FORMATS = {
  sarif: { file: "snarl.sarif", type: "application/sarif+json" },
  junit: { file: "snarl-junit.xml", type: "application/xml" },
  lcov: { file: "lcov.info", type: "text/plain" },
  dot: { file: "locks.dot", type: "text/vnd.graphviz" },
  fuzzer_stats: { file: "fuzzer_stats", type: "text/plain" },
} as const;

export type ExportFormat = keyof typeof EXPORT_FORMATS;

export function isExportFormat(name: string): name is ExportFormat {
  return Object.hasOwn(EXPORT_FORMATS, name);
}
