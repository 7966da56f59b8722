import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { project, projectRoot, tempFolder } from '../../support/app.js';
import { forecourtIn } from '../../support/command.js';
import { linkPackages } from '../../support/dev.js';

const fileName = 'routes-and-actions.d.ts';
const controller = (body) =>
  `import { Controller } from 'forecourt';\nexport default class extends Controller { ${body} }`;
const to = { controller: 'wishes', action: 'show' };
const routes = {
  wish: { route: 'wish/:id/:tab', defaults: { ...to, tab: 'info' } },
  about: { type: 'static', route: 'about', defaults: to },
  archive: { route: 'archive/:year/*', defaults: to },
  news: { type: 'regex', route: 'news/(\\d+)', map: { 1: 'id' }, reverse: 'news/%d', defaults: to },
  club: { type: 'hostname', route: ':club.example.com', chains: { page: { route: 'page/:slug', defaults: to } } },
  404: { route: 'lost', defaults: to },
  'it\'s "odd" \\ */ // for\n\u2028': { route: "odd/:a'b", defaults: to },
};
const config = (more = {}) =>
  JSON.stringify({
    production: { resources: { router: { routes, globalParams: { lang: 'en' } } } },
    development: { _extends: 'production' },
    ...more,
  });

function site(t, files = {}) {
  const root = project(t, {
    'application/configs/application.json': config(),
    'application/controllers/WishesController.js': controller(
      'showAction() { this.json(1); } deepCleanAction() { this.json(1); }',
    ),
    'application/modules/admin/controllers/UsersController.js': controller('banAction() { this.json(1); }'),
    ...files,
  });
  const file = join(root, fileName);
  return { root, file, forecourt: forecourtIn(dirname(root)), read: () => readFileSync(file, 'utf8') };
}

/** Returns functions that compile lines in an action, and complete at a `|`, as an editor does. */
function editorOf(root) {
  const probe = join(root, 'probe.ts');
  let [text, version] = ['', 0];
  const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, skipLibCheck: true };
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => options,
    getScriptFileNames: () => [probe, join(root, fileName)].filter((it) => it === probe || existsSync(it)),
    getScriptVersion: (file) => String(file.startsWith(root) ? version : 0),
    getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(file === probe ? text : (ts.sys.readFile(file) ?? '')),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  const open = (line) => {
    version++;
    text = `import { Controller, defineRoute, type Destination, type Params } from 'forecourt';
declare const name: string, step: number, params: Params, destination: Destination, loose: any, flag: boolean;
export default class extends Controller { indexAction() { const { redirector } = this.helpers; ${line} } }
export const typed = defineRoute('typed', 'typed/:id');`;
  };
  return {
    errorsOf(line) {
      open(line);
      const all = [...service.getSyntacticDiagnostics(probe), ...service.getSemanticDiagnostics(probe)];
      return all.map((it) => ts.flattenDiagnosticMessageText(it.messageText, '\n')).join('\n');
    },
    complete(line) {
      open(line);
      const at = text.indexOf('|');
      text = text.replace('|', '');
      return service
        .getCompletionsAtPosition(probe, at, {})
        .entries.map((it) => it.name)
        .filter(Boolean) // The empty name, which is typed so far, is valid too.
        .sort();
    },
  };
}

const right = [
  "this.url('wish', { id: 7, tab: 'x', lang: 'de', '@locale': 'de' }); this.url('wish'); this.url('wish', {})",
  'this.url(name, { any: 1 }); this.url(null, { any: 1 }); this.url(); this.url(loose, { any: 1 })',
  "this.url(`wish-${step}`, { any: 1 }); this.url(flag ? 'wish' : null, { id: 1 }); this.url(flag ? 'wish' : 'about')",
  "this.url('wish', params); this.url('about', params); const row = { id: 1, title: '' }; this.url('wish', row)",
  "this.url('archive', { year: 1, any: 1 }); this.url('news', { 1: 7 }); this.url('default', { any: 1 })",
  "this.url('club-page', { club: 'a', slug: 'b' }); this.url('404'); this.url(this.exchange.route?.name)",
  `this.url(${JSON.stringify(Object.keys(routes).at(-1))}, { "a'b": 1 })`,
  'this.url(typed, { id: 7 }); redirector.gotoRoute(typed, { id: 7 })',
  "redirector.gotoRoute('wish', { id: 7 }, { exit: false }); redirector.gotoRoute(null, { any: 1 })",
  "const stopped: never = redirector.gotoRoute('about')",
  "this.forward({ action: 'deep-clean' }); this.forward({ action: name }); this.forward({ action: `step${step}` })",
  "this.forward(destination); this.forward(loose); this.forward({ params }); this.forward({ controller: name, action: 'ban' })",
  "this.forward({ module: 'admin', controller: 'users', action: 'ban', params: { id: 1 } })",
  "this.forward({ controller: 'Wishes', action: 'SHOW' }); this.forward({ module: '', controller: 'users', action: '' })",
  "this.forward({ controller: loose, action: flag ? 'show' : undefined }); redirector.gotoAction({ controller: 'wishes' })",
  'class Sub extends Controller { override forward(to: Destination) { super.forward(to); } }',
  'const build: (route: string, params?: Params) => string = this.url',
];
const wrong = {
  "this.url('wihs')": /"wihs".* is not assignable .*"wish"/,
  "this.exchange.url('wihs', { id: 1 })": /"wihs".* is not assignable .*"wish"/,
  "this.exchange.services.router.url('wihs')": /"wihs"/,
  "this.url(flag ? 'wish' : 'abuot')": /"abuot"/,
  "this.url('wish', { idd: 7 })": /'idd' does not exist in type .*\bid\?/,
  "this.url('about', { id: 7 })": /'id' does not exist/,
  "redirector.gotoRoute('wihs')": /"wihs"/,
  "redirector.gotoRoute('wish', { idd: 7 })": /'idd' does not exist/,
  "this.forward({ action: 'deepClean' })": /"deepClean".*Did you mean '"deep-clean"'/,
  "this.forward({ controller: 'wishes', action: 'ban' })": /"ban".* is not assignable .*"show"/,
  "this.forward({ controller: 'wishs', action: 'show' })": /^[^\n]*"wishs".*Did you mean '"wishes"'\?$/,
  "this.forward({ module: 'admin', controller: 'wishes' })": /"wishes".* is not assignable .*"users"/,
  "this.forward({ module: 'admn' })": /"admn"/,
  "redirector.gotoAction({ controller: 'wishes', action: 'shwo' })": /"shwo"/,
};

test('names are checked and completed with the declarations, and any name compiles without them', async (t) => {
  const { root, forecourt } = site(t);
  const { errorsOf, complete } = editorOf(root);
  const generic = '<Name extends string>(it: Name) => { this.url(it, { any: 1 }); this.forward({ action: it }); }';
  for (const line of [...right, ...Object.keys(wrong), generic]) assert.equal(errorsOf(line), '', line);

  assert.equal((await forecourt('types')).out, `Wrote application/${fileName}\n`);
  for (const line of right) assert.equal(errorsOf(line), '', line);
  for (const [line, message] of Object.entries(wrong)) assert.match(errorsOf(line), message, line);

  const plain = (names) => names.filter((it) => /^\w[\w-]*$/.test(it));
  for (const call of ['this.url', 'redirector.gotoRoute'])
    assert.deepEqual(plain(complete(`${call}('|')`)), [
      '404',
      'about',
      'archive',
      'club-page',
      'default',
      'news',
      'wish',
    ]);
  assert.deepEqual(plain(complete("this.url('wish', { | })")), ['id', 'lang', 'tab']);
  assert.deepEqual(plain(complete("this.url('archive', { | })")), ['lang', 'year']);
  assert.deepEqual(complete("this.forward({ controller: '|' })"), ['error', 'users', 'wishes']);
  assert.deepEqual(complete("this.forward({ controller: 'wishes', action: '|' })"), ['deep-clean', 'show']);
  assert.deepEqual(complete("this.forward({ module: 'admin', action: '|' })"), ['ban']);

  const own = "} } declare module 'forecourt/names' { interface Routes { preview: 'token' } } class Rest { rest() {";
  assert.equal(errorsOf(`this.url('preview', { token: 1 }); this.url('wish'); ${own}`), '');

  writeFileSync(join(root, 'controllers/PagesController.js'), controller('homeAction() {} actionMissing() {}'));
  await forecourt('types');
  assert.equal(errorsOf("this.forward({ controller: 'pages', action: 'any' }); this.forward({ action: 'any' })"), '');
  assert.match(errorsOf("this.forward({ controller: 'wishes', action: 'any' })"), /"any"/);
  assert.deepEqual(complete("this.forward({ controller: 'pages', action: '|' })"), ['home']);
});

test("the file is written only when its meaning changes, and never over the user's", async (t) => {
  const { root, file, forecourt, read } = site(t);
  const run = async () => JSON.parse((await forecourt('types', '--json')).out);
  assert.deepEqual(await run(), { file: `application/${fileName}`, changed: true, routes: 8, controllers: 3 });
  const { mtimeMs } = statSync(file);
  assert.equal((await run()).changed, false);
  assert.equal(statSync(file).mtimeMs, mtimeMs);

  writeFileSync(
    file,
    read()
      .replace(/(?<= )'([\w/-]+)'(?=[ ;:])/g, '"$1"')
      .replaceAll(' | ', '\n\t| ')
      .replaceAll('\n', '\r\n'),
  );
  assert.equal((await run()).changed, false);

  writeFileSync(file, '// Mine.\n');
  assert.equal((await run()).code, 'TYPES_FILE');
  assert.equal(read(), '// Mine.\n');
  rmSync(file);
  writeFileSync(join(root, 'routes-and-actions.ts'), '');
  assert.match((await run()).error, /would make TypeScript ignore/);
});

test("check reports a stale file, and one environment keeps another's routes", async (t) => {
  const { root, forecourt, read } = site(t);
  const stale = async (...args) =>
    JSON.parse((await forecourt('check', '--json', ...args)).out)
      .filter((it) => it.kind === 'types')
      .map((it) => `${it.level} ${it.message}`)
      .join();
  assert.equal(await stale(), '');
  await forecourt('types');
  assert.equal(await stale(), '');

  const only = (name) => ({
    _extends: 'production',
    resources: { router: { routes: { [name]: { route: name, defaults: to } } } },
  });
  writeFileSync(join(root, 'configs/application.json'), config({ development: only('debug'), live: only('status') }));
  assert.match(
    await stale('--env', 'live'),
    /^note application\/routes-and-actions.d.ts:1:1: .*route "status".*--env live/,
  );
  await forecourt('types', '--env', 'live');
  await forecourt('types');
  assert.match(read(), /debug: 'lang';\n[^]*status: 'lang'; \/\/ for 'live'\n/);
  assert.match((await forecourt('types', '--env', 'live')).out, /up to date/);
  assert.equal(await stale('--env', 'development'), '');
  assert.match(await stale('--env', 'live'), /^note .*route "debug"/);

  writeFileSync(join(root, 'configs/application.json'), config({ live: { _extends: 'production' } }));
  assert.match(await stale('--env', 'development'), /^note .*route "debug"/);
  await forecourt('types');
  await forecourt('types', '--env', 'live');
  assert.doesNotMatch(read(), /debug|status/);
});

test("an application's own types command wins, in the usual environment", async (t) => {
  for (const name of ["'types'", "['ty', 'pes'].join('')"]) {
    const { file, forecourt } = site(t, {
      'application/plugins/own.js': `import { definePlugin } from 'forecourt';
export default definePlugin({ name: 'own', hooks: () => ({ boot({ consoleCommands }) {
  consoleCommands.add(${name}, { description: 'own', run: (_, { env }) => ({ text: env }) });
} }) });`,
    });
    assert.equal((await forecourt('types')).out, 'production\n');
    assert.equal(existsSync(file), false);
  }
});

test('the example and a new project have current declarations, and generators keep them so', async (t) => {
  const example = await forecourtIn(join(projectRoot, 'examples/wishlist'))('check', '--json', '--env', 'development');
  assert.deepEqual(
    JSON.parse(example.out).filter((it) => it.kind === 'types'),
    [],
  );

  const folder = tempFolder(t);
  const forecourt = forecourtIn(folder);
  await forecourt('new', '.', '--from', projectRoot);
  linkPackages(folder);
  assert.match((await forecourt('types')).out, /up to date/);
  for (const what of ['controller boats show', 'module shop', 'scaffold car name:string', 'auth']) {
    assert.match((await forecourt('generate', ...what.split(' '))).out, /^Updated application\/routes-and/m, what);
    assert.match((await forecourt('types')).out, /up to date/);
  }
});
