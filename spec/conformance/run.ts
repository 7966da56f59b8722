import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { drivers, runArea } from './runner.js';

function refuse(message) {
  console.error(`${message}\nUsage: npm run conformance -- DIR [AREA...]\nAreas: ${Object.keys(drivers).join(', ')}`);
  process.exit(1);
}

const [given, ...asked] = process.argv.slice(2);
if (!given) refuse('Name the folder that holds the case files.');
// npm runs scripts in the package's root.
const folder = resolve(process.env.INIT_CWD ?? '.', given);
const hasFile = (area) => existsSync(join(folder, `${area}.json`));

const areas = asked.length > 0 ? asked : Object.keys(drivers).filter(hasFile);
if (areas.length === 0) refuse(`${folder} has no case files.`);
for (const area of areas) {
  if (!Object.hasOwn(drivers, area)) refuse(`There is no driver for "${area}".`);
  if (!hasFile(area)) refuse(`${folder} has no ${area}.json.`);
}

const total = { passed: 0, failed: 0, skipped: 0 };
for (const area of areas) {
  const { passed, skipped, failures } = await runArea(folder, area);
  for (const { id, reason } of failures) console.log(`FAILED ${area} ${id}\n${reason.replace(/^/gm, '    ')}`);
  console.log(`${area}: ${passed} of ${passed + failures.length} required cases`);
  total.passed += passed;
  total.failed += failures.length;
  total.skipped += skipped;
}
console.log(`${total.passed} passed, ${total.failed} failed, ${total.skipped} skipped`);
process.exitCode = total.failed > 0 ? 1 : 0;
