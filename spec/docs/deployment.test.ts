import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { asValue, rateLimit } from 'forecourt';
import { boot, coded, controller, form, plugin, projectRoot, sayNames, serve } from '../support/app.js';
import { freePort } from '../support/databases.js';
import { visitorOf } from '../support/visitor.js';

test("the manual shows the example's nginx.conf, which the cluster check runs", () => {
  const read = (path) => readFileSync(join(projectRoot, path), 'utf8');
  assert.equal(/```nginx\n(.*?)```/s.exec(read('docs/deployment.md'))[1], read('examples/wishlist/nginx.conf'));
});
