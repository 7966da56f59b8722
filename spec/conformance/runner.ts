import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkAcl } from './drivers/acl.js';
import { checkConfig } from './drivers/config.js';
import { checkLifecycle } from './drivers/lifecycle.js';
import { checkPaginator } from './drivers/paginator.js';
import { checkQuery } from './drivers/query.js';
import { checkRouting } from './drivers/routing.js';
import { checkView } from './drivers/view.js';

/** A driver runs one case through the public API, and throws if the result is not the recorded one. */
export const drivers = {
  lifecycle: checkLifecycle,
  routing: checkRouting,
  query: checkQuery,
  view: checkView,
  config: checkConfig,
  acl: checkAcl,
  paginator: checkPaginator,
};

export function readCases(folder, area) {
  return JSON.parse(readFileSync(join(folder, `${area}.json`), 'utf8'));
}

export async function runArea(folder, area) {
  const file = readCases(folder, area);
  const result = { passed: 0, skipped: 0, failures: [] };
  for (const testCase of file.cases) {
    if (testCase.quirk) {
      result.skipped++;
      continue;
    }
    try {
      await drivers[area](testCase, file);
      result.passed++;
    } catch (error) {
      result.failures.push({ id: testCase.id, reason: error.message });
    }
  }
  return result;
}
