// c8 has one threshold for all files, and the kernel's is higher.
import { readFileSync } from 'node:fs';
import { resolve, sep } from 'node:path';

const summary = JSON.parse(readFileSync('coverage/coverage-summary.json', 'utf8'));
const kernel = Object.entries(summary).filter(([file]) => file.startsWith(resolve('kernel') + sep));
const short = kernel.filter(([, { branches, lines }]) => branches.pct < 100 || lines.pct < 100);
for (const [file] of short) console.error(`Part of ${file} is never run by a test.`);
process.exitCode = kernel.length === 0 || short.length > 0 ? 1 : 0;
