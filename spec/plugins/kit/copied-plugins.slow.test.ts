// A built-in plugin uses nothing that a third party cannot: copies outside the package pass the originals' tests.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { projectRoot } from '../../support/app.js';
import { copyPlugins, pluginName } from '../../support/plugin-copies.js';

const testsByPlugin = {
  'pages/view': 'spec/views/view.test.ts',
  'pages/layout': 'spec/views/view.test.ts',
  'mvc/action-helpers': 'spec/helpers/action-helpers.test.ts',
  'security/security-headers': 'spec/plugins/security/security-headers.test.ts',
};
const folders = Object.keys(testsByPlugin);
const urlOf = (path) => JSON.stringify(pathToFileURL(join(projectRoot, path)).href);

const files = {
  // What the tests get for `forecourt`. A plugin with the name of a standard one replaces it.
  'with-copies.js': `
    import assert from 'node:assert/strict';
    import { writeFileSync } from 'node:fs';
    import * as real from 'forecourt';
    ${folders.map((folder, at) => `import copy${at} from './plugins/${folder}/index.ts';`).join('\n')}
    export * from 'forecourt';

    const copies = [${folders.map((_, at) => `copy${at}()`)}];
    const originals = real.standardPlugins().filter(({ name }) => copies.some((copy) => copy.name === name));
    const ran = new Set();
    process.on('exit', () => writeFileSync(new URL('ran.json', import.meta.url), JSON.stringify([...ran].sort())));

    const counted = (copy) => ({
      ...copy,
      hooks: (...args) => (ran.add(copy.name), copy.hooks(...args)),
    });

    export async function createApp({ plugins = [], ...options } = {}) {
      const wanted = copies.filter(({ name }) => !plugins.some((plugin) => plugin.name === name));
      const app = await real.createApp({ ...options, plugins: [...wanted.map(counted), ...plugins] });
      for (const { name, hooks } of originals) assert.notEqual(app.plugins.get(name)?.hooks, hooks, name);
      return app;
    }`,
  'redirect.js': `
    export const resolve = (specifier, context, next) =>
      specifier === 'forecourt' && context.parentURL.startsWith(${urlOf('spec/')})
        ? next(new URL('with-copies.js', import.meta.url).href, context)
        : next(specifier, context);`,
  'run.js': `
    import { register } from 'node:module';
    register('./redirect.js', import.meta.url);
    for (const file of [${[...new Set(Object.values(testsByPlugin))].map(urlOf)}]) await import(file);`,
};

test("copies of built-in plugins, outside the package, pass the originals' tests", async (t) => {
  const root = copyPlugins(t, folders, files);
  assert.match(readFileSync(join(root, 'plugins/pages/view/index.ts'), 'utf8'), /from 'forecourt\/kit'/);

  const env = { ...process.env, NODE_TEST_CONTEXT: undefined, NODE_V8_COVERAGE: '' };
  const args = ['--import', 'tsx', '--test-reporter=tap', join(root, 'run.js')];
  const { error, output } = await new Promise((resolve) => {
    execFile(process.execPath, args, { cwd: projectRoot, env }, (error, stdout, stderr) =>
      resolve({ error, output: stdout + stderr }),
    );
  });

  assert.equal(error, null, output);
  const countOf = (kind) => Number(new RegExp(`^# ${kind} (\\d+)`, 'm').exec(output)?.[1]);
  assert.ok(countOf('pass') >= 20 && countOf('pass') === countOf('tests'), output);
  assert.deepEqual(JSON.parse(readFileSync(join(root, 'ran.json'), 'utf8')), folders.map(pluginName).sort());
});
