import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import { boot, project, projectRoot, tempFolder } from '../../support/app.js';

const bin = join(projectRoot, 'dist/plugins/tools/console/bin.js');
const forecourt = (cwd, ...args) =>
  new Promise((resolve) =>
    execFile(process.execPath, [bin, ...args], { cwd }, (error, out, err) =>
      resolve({ code: error?.code ?? 0, out, err }),
    ),
  );
const listing = (folder) => readdirSync(folder, { recursive: true }).sort();

// Each command is a process. The rest, with `dev` and `start`, is in services/project.check.ts.
describe('scaffolding', { concurrency: 2 }, () => {
  test('a new project depends on this Forecourt, and serves its home and error pages', async (t) => {
    const folder = tempFolder(t, { '.git/HEAD': '' });
    const { out } = await forecourt(folder, 'new', '.', '--json');
    assert.equal(JSON.parse(out).forecourt, `file:${projectRoot.replace(/\/$/, '')}`);
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(projectRoot, join(folder, 'node_modules/forecourt'));

    const app = await boot(t, { root: join(folder, 'application') });
    assert.match((await app.get('/')).body, /site\.css[^]*<h1>Welcome to Forecourt<\/h1>/);
    assert.match((await app.get('/nowhere')).body, /<h1>Not Found<\/h1>[^]*Back to the home page/);
    assert.deepEqual(
      app.logged.filter(({ msg }) => /resources/.test(msg)),
      [],
    );
  });

  test('new leaves a folder with work in it alone', async (t) => {
    const manifest = '{"dependencies":{"forecourt":"file:x","koa":"3"}}';
    const folder = tempFolder(t, { 'package.json': manifest });
    const { code, err } = await forecourt(folder, 'new', '.');
    assert.deepEqual(
      [code, listing(folder), readFileSync(join(folder, 'package.json'), 'utf8')],
      [1, ['package.json'], manifest],
    );
    assert.match(err, /FILE_EXISTS.*package\.json/);
  });

  test('generate follows a JavaScript project, and its controller answers', async (t) => {
    const root = project(t, { 'application/modules/shop/models/cart.js': '' });
    const { out } = await forecourt(
      dirname(root),
      'generate',
      'controller',
      'office/CarWash',
      'deepClean',
      'step-2',
      '-m',
      'shop',
      '--json',
    );
    assert.equal(JSON.parse(out).files[0], 'application/modules/shop/controllers/Office/CarWashController.js');
    const app = await boot(t, { root });
    assert.match((await app.get('/shop/office_car-wash/deep-clean')).body, /OfficeCarWash: DeepClean/);
    assert.match((await app.get('/shop/office_car-wash/step2')).body, /OfficeCarWash: Step2/);
  });

  test('generate writes into the folders that the config names, even new ones', async (t) => {
    const root = project(t, {
      'application/configs/application.ini': `[production]
        resources.frontController.controllerDirectory = APPLICATION_PATH "/web"
        resources.frontController.moduleDirectory = APPLICATION_PATH "/../areas"
        resources.frontController.moduleControllerDirectoryName = actions
        resources.view.scriptPath = APPLICATION_PATH "/pages"
        resources.viewRenderer.basePath = ":moduleDir/ui"
        resources.viewRenderer.scriptPath = ":controller-:action.:suffix"`,
    });
    const generate = async (...args) => JSON.parse((await forecourt(dirname(root), 'generate', ...args, '--json')).out);
    assert.deepEqual(await Promise.all([generate('controller', 'boats'), generate('module', 'shop')]), [
      { files: ['application/web/BoatsController.js', 'application/pages/boats-index.liquid'] },
      { files: ['areas/shop/actions/IndexController.js', 'areas/shop/ui/scripts/index-index.liquid'] },
    ]);
    const app = await boot(t, { root });
    assert.match((await app.get('/boats')).body, /Boats: Index/);
    assert.match((await app.get('/shop')).body, /Index: Index/);
  });

  for (const [args, code, message] of [
    ['controller wishes', 1, /FILE_EXISTS.*WishesController\.js/],
    ['controller lists index show', 1, /FILE_EXISTS.*show\.liquid/],
    ['controller ../outside', 2, /"\.\." cannot be a name/],
    ['auth', 2, /"auth" cannot be generated\. The kinds are: controller, module, plugin, helper/],
    ['plugin csrf', 2, /a standard plugin/],
  ]) {
    test(`generate ${args} is refused, and writes nothing`, async (t) => {
      const root = project(t, {
        'application/bootstrap.ts': '',
        'application/controllers/WishesController.js': '',
        'application/views/scripts/lists/show.liquid': '',
      });
      const before = listing(root);
      const result = await forecourt(dirname(root), 'generate', ...args.split(' '));
      assert.match(result.err, message);
      assert.deepEqual([result.code, listing(root)], [code, before]);
    });
  }
});
