// Renders each template of the Golden Liquid suite compiled and interpreted, and compares output and errors.
// The suite's own expectations are not used: liquidjs is the reference.
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { bothWays } from '../support/both-ways.js';

// npm runs scripts in the package's root.
const file = resolve(process.env.INIT_CWD ?? '.', process.argv[2] ?? '', 'golden_liquid.json');
if (!process.argv[2] || !existsSync(file)) {
  console.error('Name the folder that holds golden_liquid.json.\nUsage: npm run golden-liquid -- DIR');
  process.exit(1);
}

const render = await bothWays();
const total = { passed: 0, failed: 0, refused: 0, whollyCompiled: 0 };
for (const { name, template, templates, data = {} } of JSON.parse(readFileSync(file, 'utf8')).tests) {
  const { compiled, interpreted, isWhollyCompiled } = await render({ ...templates, main: template }, () =>
    structuredClone(data),
  );
  const agrees = isDeepStrictEqual(compiled, interpreted);
  if (!agrees) console.log(`FAILED ${name}\n    ${JSON.stringify({ compiled, interpreted })}`);
  total[agrees ? 'passed' : 'failed']++;
  if ('error' in compiled) total.refused++;
  else if (isWhollyCompiled) total.whollyCompiled++;
}
const rendered = total.passed + total.failed - total.refused;
console.log(`${total.refused} end in an error. Of the other ${rendered}, ${total.whollyCompiled} ran wholly compiled.`);
console.log(`${total.passed} passed, ${total.failed} failed, 0 skipped`);
process.exitCode = total.failed > 0 ? 1 : 0;
