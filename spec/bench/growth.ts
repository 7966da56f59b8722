// What ten times the rows, routes and templates cost, in time and in memory.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { median, ratioOf } from './statistics.js';

const sizes = { rows: [200, 2000], routes: [200, 2000], templates: [100, 1000] };

function measure(kind, size) {
  const script = join(import.meta.dirname, 'growth-step.js');
  return JSON.parse(execFileSync(process.execPath, ['--expose-gc', script, kind, String(size)]));
}

export function printGrowth(rounds) {
  console.log('\n| Growth | Time, ms | Ratio | Memory, MB | Ratio |\n| --- | --- | --- | --- | --- |');
  for (const [kind, [few, many]] of Object.entries(sizes)) {
    const results = Array.from({ length: rounds }, () => [measure(kind, few), measure(kind, many)]);
    const cells = ['ms', 'mb'].flatMap((key) => {
      const [small, large] = [0, 1].map((at) => results.map((pair) => pair[at][key]));
      return [`${median(small).toFixed(2)} and ${median(large).toFixed(2)}`, ratioOf(large, small)];
    });
    console.log(`| ${few} and ${many} ${kind} | ${cells.join(' | ')} |`);
  }
}
