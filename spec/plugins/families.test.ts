import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { tokens } from 'forecourt/plugins/tokens';
import { boot, projectRoot, tempFolder } from '../support/app.js';
import { parsePage, quoted, tablesOf } from '../support/manual/pages.js';
import { families, pluginFolders, pluginName } from '../support/plugin-copies.js';

/** These folders hold libraries, and register no plugin. */
const libraries = ['application/config', 'tools/testing'];

/** Turns on every plugin, and the hooks that depend on an option. Nothing connects until it is used. */
const resourcesFor = (folder) => ({
  ajaxGuard: {},
  apiTokens: {},
  authTable: { table: 'users', refresh: 0 },
  assets: { byConvention: true },
  cachemanager: {},
  canonical: {},
  compression: {},
  db: { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } },
  cors: {},
  etag: {},
  fallback: {},
  health: {},
  legacy: { url: 'http://127.0.0.1:9', identityUrl: '/identity' },
  locale: { default: 'en' },
  log: { access: true },
  maintenance: {},
  proxy: { trusted: 'loopback' },
  rateLimiter: { rules: { all: { limit: 1 } } },
  redis: { url: join(folder, 'redis.sock') },
  staticFiles: { root: folder },
  translate: { data: folder },
  xmlService: { all: true },
});

test("each family's README lists its plugins, and the events that they hear", async (t) => {
  const resources = resourcesFor(tempFolder(t));
  // Some hooks exist only in development, and others only outside it.
  const apps = [await boot(t, { resources, plugins: [tokens()] }), await boot(t, { resources, env: 'development' })];
  const real = pluginFolders.map((folder) => {
    const registered = apps.flatMap(({ plugins }) => plugins.get(pluginName(folder)) ?? []);
    assert.equal(registered.length === 0, libraries.includes(folder), `Turn on ${folder} in this test.`);
    return [folder, [...new Set(registered.flatMap(({ listensTo }) => listensTo))].sort()];
  });

  const listed = families.flatMap((family) => {
    const file = `plugins/${family}/README.md`;
    const [[, ...rows]] = tablesOf(parsePage(file, readFileSync(join(projectRoot, file), 'utf8')));
    return rows.map(([folder, , events]) => [`${family}/${quoted(folder)[0]}`, quoted(events).sort()]);
  });
  assert.deepEqual(Object.fromEntries(listed), Object.fromEntries(real));
});
