import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { load } from 'cheerio';
import { asValue } from 'forecourt';
import { boot, coded, controller, form, project, projectRoot } from '../../support/app.js';
import { bootIni, warningsOf } from '../../support/ini.js';

function withAudit(t, lines, files = {}) {
  const root = project(t, {
    'application/configs/application.ini': `[production]\nresources.audit.package = "forecourt-audit"\n${lines}`,
    'application/layouts/scripts/layout.liquid': '{% head_link %}{{ content }}',
    ...files,
  });
  symlinkSync(join(projectRoot, 'examples/audit'), join(root, '../node_modules/forecourt-audit'));
  return boot(t, { root });
}

test('one line brings a package with its hooks, options, service, event, module, helper and asset', async (t) => {
  const app = await withAudit(t, 'resources.AUDIT.Keep = 2');
  const heard = [];
  app.on('audit:entry', ({ path }) => heard.push(path));
  for (const path of ['/a', '/b', '/c']) await app.inject(form(path, ''));

  assert.deepEqual(heard, ['/a', '/b', '/c']);
  assert.deepEqual(
    app.services.auditTrail.latest().map(({ path }) => path),
    ['/c', '/b'],
  );
  const $ = load((await app.get('/audit')).body);
  assert.equal($('.audit-refused').first().text(), 'refused (404)');
  assert.match((await app.get($('link').attr('href'))).body, /^\.audit \{/);
  assert.deepEqual(warningsOf(app), []);
});

test("the application's template, helper and asset win over a package's", async (t) => {
  const app = await withAudit(t, '', {
    'application/modules/audit/views/scripts/index/entry.liquid': '<tr><td id="own">{{ 1 | audit_outcome }}',
    'application/modules/audit/views/helpers/AuditOutcome.js': `
      import { ViewHelper } from 'forecourt';
      export default class extends ViewHelper { direct() { return 'ours'; } }`,
    'public/audit/audit.css': 'ours',
  });
  await app.inject(form('/a', ''));
  const $ = load((await app.get('/audit')).body);
  assert.deepEqual([$('h1').text(), $('#own').text().trim()], ['Audit trail', 'ours']);
  assert.equal((await app.get($('link').attr('href'))).body, 'ours');
});

test('a package can be turned off, and its refused option is located', async (t) => {
  assert.equal((await (await withAudit(t, 'resources.audit.enabled = off')).get('/audit')).status, 404);
  await assert.rejects(
    withAudit(t, 'resources.audit.keep = many'),
    coded('PLUGIN_OPTIONS', 'application.ini:3', 'keep'),
  );
});

test('a package that is missing, or is no plugin, stops the boot at its line', async (t) => {
  await assert.rejects(
    bootIni(t, 'resources.x.package = "not-installed"'),
    coded('FILE_FAILED', 'application.ini:2', 'Install the package'),
  );
  await assert.rejects(
    bootIni(t, 'resources.x.package = "./x.js"', { 'x.js': 'export default 3' }),
    coded('PLUGIN_INVALID', 'application.ini:2'),
  );
});

test('services.<name> registers a class, a factory or a value, with its lifetime', async (t) => {
  const indexAction = function () {
    const { services } = this.exchange;
    this.json([services.greeter.text, services.ticket, services.ticket, services.limits.most]);
  };
  const app = await bootIni(
    t,
    `greeting = Ahoy
     services.greeter = "./Greeter.js"
     services.ticket.module = APPLICATION_PATH "/more.js"
     services.ticket.export = ticket
     services.ticket.lifetime = scoped
     services.limits = "./more.js"`,
    {
      'Greeter.js': 'export default class { constructor({ config }) { this.text = config.greeting; } }',
      'more.js': 'let last = 0; export const ticket = () => ++last; export default { most: 9 };',
    },
    { controllers: { index: controller({ indexAction }) } },
  );
  assert.equal((await app.get('/')).body, '["Ahoy",1,1,9]');
  assert.equal((await app.get('/')).body, '["Ahoy",2,2,9]');
});

test('a service given in code stands in, and a wrong one is located', async (t) => {
  const app = await bootIni(t, 'services.mail = "./absent.js"', {}, { services: { mail: asValue('fake') } });
  assert.equal(app.services.mail, 'fake');

  const files = { 'a.js': 'export const mailer = 1;' };
  for (const [lines, ...fault] of [
    ['services.mail = "./absent.js"', 'FILE_FAILED', 'absent.js'],
    ['services.mail.module = "./a.js"\nservices.mail.export = maler', 'CONFIG_INVALID', '"mailer"'],
    ['services.mail.module = "./a.js"\nservices.mail.lifetime = long', 'CONFIG_INVALID', 'services.mail.lifetime'],
  ])
    await assert.rejects(bootIni(t, lines, files), coded(...fault, 'application.ini:2'));
});
