import assert from 'node:assert/strict';
import { test } from 'node:test';
import { asValue } from 'awilix';
import { boot, coded } from '../../support/app.js';

const memory = { adapter: 'PDO_SQLITE', dbname: ':memory:' };

test('each name is a database of its own, and the default is the last that is marked, or else the first', async (t) => {
  const cases = [
    [{}, {}, 'a'],
    [{}, { default: '1' }, 'b'],
    [{ default: true }, { isDefaultTableAdapter: 'true' }, 'b'],
    [{}, { default: '' }, 'a'],
  ];
  for (const [a, b, expected] of cases) {
    const given = { defaultMetadataCache: 'database', a: { ...memory, ...a }, b: { ...memory, ...b } };
    const { multidb } = (await boot(t, { resources: { multidb: given } })).services;
    assert.deepEqual(multidb.names, ['a', 'b']);
    assert.equal(multidb.getDb(), multidb.getDb(expected));
    await multidb.getDb('a').schema.createTable('boats').addColumn('name', 'text').execute();
    assert.deepEqual(await multidb.getDb('b').introspection.getTables(), []);
    assert.throws(() => multidb.getDb('c'), coded('DB_UNKNOWN', '"c"'));
  }
});

test('a database that only PHP can use is a warning at boot, and an error when it is asked for', async (t) => {
  const tls = { adapter: 'pdo_mysql', host: '127.0.0.1', driver_options: { 1009: 'ca.pem' } };
  const app = await boot(t, { resources: { multidb: { old: { adapter: 'oracle' }, tls, fine: memory } } });
  assert.match(JSON.stringify(app.logged), /resources\.multidb\.old\.adapter/);
  assert.throws(() => app.services.multidb.getDb('tls'), coded('DB_UNKNOWN', 'multidb.tls.driver_options'));
  assert.deepEqual(await app.services.multidb.getDb('fine').introspection.getTables(), []);
});

test("an application's own multidb and db services stay", async (t) => {
  const resources = { multidb: { main: { ...memory, default: true } } };
  assert.equal((await boot(t, { resources, services: { multidb: asValue('own') } })).services.multidb, 'own');
  assert.equal((await boot(t, { resources, services: { db: asValue('own') } })).services.db, 'own');
});
