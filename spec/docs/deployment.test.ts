import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { projectRoot } from '../support/app.js';

test("the manual shows the example's nginx.conf, which the cluster check runs", () => {
  const read = (path) => readFileSync(join(projectRoot, path), 'utf8');
  assert.equal(
    /```nginx\n(.*?)```/s.exec(read('docs/reference/operations.md'))[1],
    read('examples/wishlist/nginx.conf'),
  );
});
