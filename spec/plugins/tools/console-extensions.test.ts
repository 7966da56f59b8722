import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { asValue, closeOnCrash } from 'forecourt';
import { createTestApp } from 'forecourt/testing';
import { boot, project } from '../../support/app.js';
import { forecourtIn } from '../../support/command.js';

/** An application whose one plugin runs `body` at boot. */
function siteWith(t, body) {
  const root = project(t, {
    'application/configs/application.ini': '[production]',
    'application/modules/admin/controllers/.keep': '',
    'application/plugins/own.js': `export default { name: 'own', hooks: () => ({ boot({ consoleCommands }) { ${body} } }) };`,
  });
  return { root, forecourt: forecourtIn(dirname(root)) };
}

const jobGenerator = `
  console.error('booted');
  consoleCommands.addGenerator('job', {
    description: 'add a job',
    arguments: '<name>',
    options: { '--from-table <table>': 'the table to read' },
    run: ({ args, options, extension, module }, { env }) => ({
      files: {
        ['jobs/' + args[0] + '.' + extension]: [args, options.fromTable, env].join(),
        [module.scriptOf('jobs', 'index')]: '',
      },
      next: ['Restart the worker.'],
    }),
  });
  consoleCommands.addGenerator('broken', { description: '', run: () => ({ files: { a: '', b: 1 } }) });`;

test("a plugin's generator takes its own options, prints next steps and overwrites nothing", async (t) => {
  const { root, forecourt } = siteWith(t, jobGenerator);
  const made = await forecourt('generate', '-m', 'admin', 'job', 'digest', '--from-table', 'boats');
  assert.equal(
    made.out,
    'Made application/jobs/digest.js\nMade application/modules/admin/views/scripts/jobs/index.liquid\n\nNext:\n  Restart the worker.\n',
  );
  assert.equal(readFileSync(join(root, 'jobs/digest.js'), 'utf8'), 'digest,boats,production');

  const [clash, json] = await Promise.all([
    forecourt('generate', 'job', 'second', '-m', 'admin', '--json'),
    forecourt('generate', 'job', 'third', '--json'),
  ]);
  assert.deepEqual([JSON.parse(clash.out).code, existsSync(join(root, 'jobs/second.js'))], ['FILE_EXISTS', false]);
  assert.deepEqual(JSON.parse(json.out), {
    files: ['application/jobs/third.js', 'application/views/scripts/jobs/index.liquid'],
    next: ['Restart the worker.'],
  });
});

test("generate explains a plugin's kinds, and boots for no built-in kind", async (t) => {
  const { root, forecourt } = siteWith(t, jobGenerator);
  const [help, misspelt, unnamed, broken, builtIn] = await Promise.all([
    forecourt('generate', 'job', '--help'),
    forecourt('generate', 'jobb'),
    forecourt('generate', 'job'),
    forecourt('generate', 'broken', '--json'),
    forecourt('generate', '-m', 'admin', 'controller', 'boats', '--json'),
  ]);
  assert.match(help.out, /add a job[^]*--from-table <table>/);
  assert.match(
    misspelt.err,
    /Did you mean "job"\? The kinds are: controller, module, plugin, helper, job, broken, scaffold, auth\./,
  );
  assert.deepEqual([unnamed.code, /missing required argument 'name'/.test(unnamed.err)], [2, true]);
  assert.deepEqual([JSON.parse(broken.out).code, existsSync(join(root, 'a'))], ['COMMAND_INVALID', false]);
  assert.deepEqual([builtIn.code, builtIn.err, Object.keys(JSON.parse(builtIn.out))], [0, '', ['files']]);
});

test("check reports plugins' findings, and fails for any that is not a note", async (t) => {
  const { forecourt } = siteWith(
    t,
    `consoleCommands.addCheck(function* ({ env }) { yield { level: 'note', kind: 'jobs', message: env }; });
     consoleCommands.addCheck(async () => ['problem', 'error'].map((level) => ({ level, kind: 'jobs', message: 'No queue.' })));`,
  );
  const { code, out } = await forecourt('check');
  assert.equal(out, 'problem  No queue.\nerror    No queue.\nnote     production\n\nFound 2 problems and 1 note.\n');
  assert.equal(code, 1);
});

test("a fallback command yields to the application's, whichever is added first", async (t) => {
  const { forecourt } = siteWith(
    t,
    `const add = (name, text, options) =>
       consoleCommands.add(name, { description: text, arguments: '[word]', run: ({ args }) => ({ text: [text, ...args].join(' ') }) }, options);
     add('token create', 'fallback', { fallback: true });
     add('token create', 'own');
     add('token list', 'fallback', { fallback: true });
     add('db', 'own');
     add('db migrate', 'fallback', { fallback: true });`,
  );
  const results = await Promise.all(
    ['token create', 'token list', 'db migrate'].map((it) => forecourt(...it.split(' '))),
  );
  assert.deepEqual(
    results.map(({ out }) => out),
    ['own\n', 'fallback\n', 'own migrate\n'],
  );
});

test('fallback commands and generators may share a name with one other, and mistakes are reported', async (t) => {
  const { consoleCommands } = (await boot(t)).services;
  const [own, fallback] = ['own', 'fallback'].map((description) => ({ description, run() {} }));
  for (const [add, list] of [
    ['add', 'all'],
    ['addGenerator', 'generators'],
  ]) {
    consoleCommands[add]('first', own);
    consoleCommands[add]('first', fallback, { fallback: true });
    consoleCommands[add]('second', fallback, { fallback: true });
    assert.equal(consoleCommands[list].get('second'), fallback);
    consoleCommands[add]('second', own);
    assert.deepEqual([consoleCommands[list].get('first'), consoleCommands[list].get('second')], [own, own]);
    assert.throws(() => consoleCommands[add]('first', own), { code: 'COMMAND_INVALID' });
    assert.throws(() => consoleCommands[add]('third', () => {}), { code: 'COMMAND_INVALID' });
  }
  assert.throws(() => consoleCommands.addCheck({}), { code: 'COMMAND_INVALID' });
});

test("an application's own logControl and logOverride services do not disturb the tools", async (t) => {
  const app = await createTestApp({ services: { logControl: asValue('own'), logOverride: asValue('own') } });
  t.after(() => app.close());
  closeOnCrash(app)();
  const lines = [];
  app.services['forecourt:logControl'].onLine((line) => lines.push(JSON.parse(line).msg));
  app.services.log.warn('heard');
  assert.deepEqual([lines, app.logged.at(-1).msg], [['heard'], 'heard']);
  assert.deepEqual([(await app.client().get('/')).status, app.services.logControl], [404, 'own']);
});
