import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { maskSecrets } from 'forecourt/plugins/config';
import { boot, project } from '../../support/app.js';

const text =
  'db.host = oban\ndb.password = hunter2\ndb.url = "mysql://me:hunter2@oban/db"\ncredentials.mail.word = hunter2';
const bootWithSecrets = (t) => boot(t, { root: project(t, { 'application/configs/application.ini': text }) });
const db = { host: 'oban', password: '***', url: 'mysql://me:***@oban/db' };

test('what is under a secret name is hidden, and nothing else', () => {
  for (const name of 'password PASSWD pwd clientSecret salt token apiKey api_key keys signingKey Authorization'.split(
    ' ',
  ))
    assert.deepEqual(maskSecrets([{ [name]: { a: 1 } }]), [{ [name]: '***' }]);
  const harmless = { host: 'a', passive: true, monkey: 1, keywords: ['b'], none: null };
  assert.deepEqual(maskSecrets(harmless), harmless);
});

test('a password in a URL or DSN is hidden', () => {
  for (const [given, shown = given] of [
    ['redis://:hunter2@oban', 'redis://:***@oban'],
    ['mysql://me:hun/t@er2@oban/db', 'mysql://me:***@oban/db'],
    [new URL('mysql://me:hunter2@oban/db'), 'mysql://me:***@oban/db'],
    ['host=oban;Password=hunter2;port=1', 'host=oban;Password=***;port=1'],
    ['https://oban/?access_token=hunter2&a=1', 'https://oban/?access_token=***&a=1'],
    ['https://oban:8080/@me'],
  ])
    assert.equal(maskSecrets(given), shown);
});

test('an object inside itself can be masked, and is not changed', () => {
  const given = { password: 'hunter2', self: {} };
  given.self = given;
  assert.deepEqual(maskSecrets(given), { password: '***', self: '[Circular]' });
  assert.equal(given.password, 'hunter2');
});

test('every branch of the config prints without its secrets, and still gives them', async (t) => {
  const { config } = (await bootWithSecrets(t)).services;
  assert.equal(inspect(config.db), inspect(db));
  assert.equal(inspect(config.credentials.mail), '***');
  assert.doesNotMatch(inspect({ held: [config] }, { depth: null }), /hunter2/);
  assert.equal(config.db.password, 'hunter2');
});

test('the log gets the config without its secrets', async (t) => {
  const { services, logged } = await bootWithSecrets(t);
  services.log.info(services.config, 'whole');
  services.log.info({ db: services.config.db }, 'part');
  services.log.info('in text %j', services.config.db);
  const [whole, part, inText] = logged.slice(-3);
  assert.deepEqual(
    [whole.db, whole.credentials, part.db, inText.msg],
    [db, '***', db, `in text ${JSON.stringify(db)}`],
  );
});

test('so do nested fields and the bindings of child loggers', async (t) => {
  const { services, logged } = await bootWithSecrets(t);
  const { log, config } = services;
  const ring = { list: [{ db: config.db }] };
  ring.self = ring;
  log.info({ ring });
  log.child({ job: 1 }).child({ db: config.db }).info('child');
  log.info(config.credentials, 'secret');
  const [nested, child, secret] = logged.slice(-3);
  assert.deepEqual(
    [nested.ring, child.job, child.db, secret.value, secret.msg],
    [{ list: [{ db }], self: '[Circular]' }, 1, db, '***', 'secret'],
  );
});

test('an object with methods stays itself in the config, even one that holds itself', async (t) => {
  const destination = { write() {}, self: {} };
  destination.self = destination;
  const app = await boot(t, { resources: { log: { destination } } });
  assert.equal(app.services.config.resources.log.destination, destination);
});

test('the config, the log and the development pages hide the same names', async (t) => {
  const names = 'pass dbPass passphrase salt privateKey key hmacKey tokenValue cookie sessionId PHPSESSID'.split(' ');
  const fields = Object.fromEntries(names.map((name) => [name, 'hunter2']));
  const query = String(new URLSearchParams(fields));
  const app = await boot(t, { env: 'development' });
  const texts = [query, JSON.stringify(fields), 'pwd="hunter2 b"', 'mysql://me:a/hunter2@oban', 'Cookie: a=hunter2'];
  app.services.log.info({ fields, texts });
  for (const name of names) app.services.log.info(`first\n${name}=hunter2`);
  const page = await app.get(`/nowhere/salt/x/salt/hunter2?${query}&kept=yes`, {
    accept: 'text/html',
    host: 'localhost',
  });
  assert.match(page.body, /kept=yes/);
  for (const shown of [maskSecrets({ fields, texts }), app.logged, page.body])
    assert.doesNotMatch(JSON.stringify(shown), /hunter2/);
  const harmless = { monkey: 'monkey=1', trail: ['default/password/reset', 'default/error/error'] };
  app.services.log.info({ harmless });
  assert.deepEqual(app.logged.at(-1).harmless, harmless);
});
