import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { bothWays } from '../../support/both-ways.js';

/** What real PHP prints for each case, as a browser would decode it, or null where PHP throws. */
function runPhp(cases, timeZone) {
  const script = fileURLToPath(new URL('run.php', import.meta.url));
  const input = JSON.stringify(cases.map(({ source, variables }) => ({ source, variables })));
  const outputs = execFileSync('php', ['-d', 'short_open_tag=1', script, timeZone], { input, maxBuffer: 2 ** 28 });
  return JSON.parse(outputs.toString()).map((it) => it && Buffer.from(it, 'base64').toString());
}

/**
 * Runs each case's `source` in PHP, and its `liquid` compiled and interpreted. Counts the cases that print the same,
 * that throw in both, and that are refused, and lists all others as faults. `spelling` may remove a difference that is meant.
 */
export async function compareWithPhp(cases, timeZone, spelling = (output) => output) {
  let render;
  const tally = { equal: [], thrown: [], unported: [], unsupported: [], faults: [] };
  for (const [at, expected] of runPhp(cases, timeZone).entries()) {
    // Each case adds a module, and a view with thousands of those is slow.
    if (at % 100 === 0) render = await bothWays({ timeZone });
    const it = cases[at];
    const { compiled, interpreted } = await render({ main: it.liquid }, () => structuredClone(it.variables));
    const code = compiled.error?.split(':')[0];
    let outcome = 'faults';
    if (code === 'TEMPLATE_UNPORTED') outcome = 'unported';
    else if (code === 'TEMPLATE_UNSUPPORTED') outcome = 'unsupported';
    else if (code === 'TEMPLATE_FAILED' && expected === null) outcome = 'thrown';
    else if (expected !== null && spelling(compiled.output) === spelling(expected)) outcome = 'equal';
    if (compiled.output !== interpreted.output || compiled.error !== interpreted.error) outcome = 'faults';
    tally[outcome].push({ ...it, expected, compiled, interpreted });
  }
  return tally;
}
