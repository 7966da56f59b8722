// Reports the coverage that c8 has collected, and fails if it is too low.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve, sep } from 'node:path';

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

// In child processes, tsx rewrites built files that have a dynamic import. Those runs cannot be traced to the source,
// and would hide the file's other runs.
for (const name of readdirSync('coverage/tmp')) {
  const run = readJson(`coverage/tmp/${name}`);
  const maps = run['source-map-cache'] ?? {};
  const isRewritten = (url) => url.includes('/dist/') && maps[url]?.data?.sources[0] === url;
  run.result = run.result.filter(({ url }) => !isRewritten(url));
  for (const url of Object.keys(maps).filter(isRewritten)) delete maps[url];
  writeFileSync(`coverage/tmp/${name}`, JSON.stringify(run));
}
execFileSync('npx', ['c8', 'report', '--check-coverage', '--lines=95'], { stdio: 'inherit' });

// c8 has one threshold for all files, and the kernel's is higher.
const summary = readJson('coverage/coverage-summary.json');
const kernel = Object.entries(summary).filter(([file]) => file.startsWith(resolve('kernel') + sep));
const short = kernel.filter(([, { branches, lines }]) => branches.pct < 100 || lines.pct < 100);
for (const [file] of short) console.error(`Part of ${file} is never run by a test.`);
process.exitCode = kernel.length === 0 || short.length > 0 ? 1 : 0;
