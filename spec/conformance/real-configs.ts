// Checks a folder of other applications' config files against records of what ZF1 makes of them.
import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createApp } from 'forecourt';
import { readConfig } from 'forecourt/plugins/config';

if (!process.argv[2]) {
  console.error('Usage: npm run real-configs -- DIR');
  process.exit(1);
}
const folder = resolve(process.env.INIT_CWD ?? '.', process.argv[2]);
const total = { passed: 0, failed: 0, skipped: 0 };

async function attempt(title, check) {
  try {
    await check();
    total.passed++;
  } catch (error) {
    total.failed++;
    console.log(`FAILED ${title}\n${error.message.replace(/^/gm, '    ')}`);
  }
}

/** The quirk of routing.json that a record shows, if any. */
function quirkOf({ url, module, params }) {
  if (Object.values(params).some((value) => Array.isArray(value) && value.includes(null)))
    return 'module-odd-repeated-key';
  return module !== null && params.module === undefined && url.includes('module=') ? 'target-from-query' : undefined;
}

/** Boots an empty application with the file as its own, under the name that convention gives it. */
async function withApp(file, name, options, use) {
  const root = mkdtempSync(join(tmpdir(), 'forecourt-'));
  try {
    mkdirSync(join(root, 'configs'));
    copyFileSync(join(folder, file), join(root, 'configs', name + /\.(ini|xml)/.exec(file)[0]));
    const app = await createApp({
      ...options,
      root,
      config: { resources: { log: { level: 'silent' }, ...options.config?.resources } },
    });
    await use(app).finally(() => app.close());
  } finally {
    rmSync(root, { recursive: true });
  }
}

async function checkUrls(file, { constants, routesAt, modules, customRoutes = [], matches }) {
  const tree = await readConfig(join(folder, file), { constants, env: {}, section: routesAt.section });
  const table = routesAt.key
    .split('.')
    .filter(Boolean)
    .reduce((branch, key) => branch[key], tree);
  const isCustom = (name) => JSON.stringify(customRoutes).includes(JSON.stringify(name));
  const routes = Object.fromEntries(Object.entries(table).filter(([name]) => !isCustom(name)));
  const config = { resources: { router: { routes }, log: { level: 'silent' } } };
  const app = await createApp({ config, modules: Object.fromEntries(modules.map((name) => [name, {}])) });
  app.on('routeShutdown', ({ route, response }) => {
    const { module = null, controller = null, action = null } = route.params;
    response.body = JSON.stringify({ route: route.name, module, controller, action, params: route.params });
    response.end();
  });

  for (const { host, url, ...expected } of matches) {
    const quirk = quirkOf({ url, ...expected });
    if (quirk) {
      total.skipped++;
      console.log(`quirk ${quirk}: ${file} ${url}`);
      continue;
    }
    await attempt(`${file} ${url}`, async () => {
      const { body } = await app.inject({ url, headers: { host } });
      assert.deepEqual(JSON.parse(body), { ...expected, params: { ...expected.params } });
    });
  }
  await app.close();
}

async function checkBoot(file, { constants, sections }) {
  const others = Object.fromEntries(Object.entries(constants).filter(([name]) => name !== 'APPLICATION_PATH'));
  for (const env of Object.keys(sections)) {
    await attempt(`${file} boots as ${env}`, () =>
      withApp(file, 'application', { env, constants: others }, async () =>
        console.log(`boots: ${file} [${env}]`),
      ).catch((error) => {
        if (error.code !== 'CLASS_MISSING') throw error;
        console.log(`stops for ${/class (\S+)\./.exec(error.message)[1]}: ${file} [${env}]`);
      }),
    );
  }
}

for (const record of readdirSync(folder).filter((name) => name.endsWith('.expected.json'))) {
  const file = record.slice(0, -'.expected.json'.length);
  const expected = JSON.parse(readFileSync(join(folder, record), 'utf8'));
  const { constants, sections, matches } = expected;
  await attempt(file, async () =>
    assert.deepEqual(await readConfig(join(folder, file), { constants, env: {} }), sections),
  );
  if (matches) await checkUrls(file, expected).catch((error) => attempt(`${file} routes`, () => Promise.reject(error)));
  if (file.includes('application.ini')) await checkBoot(file, expected);
}
console.log(`${total.passed} passed, ${total.failed} failed, ${total.skipped} skipped`);
process.exitCode = total.failed > 0 ? 1 : 0;
