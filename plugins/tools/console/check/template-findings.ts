import { shortPath } from '../../../kit/index.js';
import type { Finding } from '../command.js';

/** A problem in a template, with its place in the form that editors follow. */
export function problemAt(path: string, line: number, column: number, fault: string): Finding {
  const file = shortPath(path);
  return { level: 'problem', kind: 'template', message: `${file}:${line}:${column}: ${fault}`, file, line, column };
}

/** A file is checked once for each module or page that uses it, and may have the same fault each time. */
export const withoutRepeats = (findings: readonly Finding[]): Finding[] => [
  ...new Map(findings.map((finding) => [finding.message, finding])).values(),
];
