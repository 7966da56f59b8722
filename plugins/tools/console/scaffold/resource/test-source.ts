import { standInTableSource } from './migration-source.js';
import { type Column, isUuid, pathToRow, type Resource, titleOf } from './resource.js';
import { keyOf, labelOf, listOf, member, quote } from './text.js';

/** Returns two valid values of a column, as code: one to add and one to change it to. */
function samplesOf(column: Column): [string, string] {
  const { kind, name, length, values = [] } = column;
  if (isUuid(column)) return ["'0b1e6f0c-5c1d-4b7a-9e55-1d2f3a4b5c6d'", "'7d9a2c44-8e0f-4c3b-a1d6-6c5b4a3f2e1d'"];
  if (kind === 'enum') return [quote(values[0] ?? ''), quote(values.at(-1) ?? '')];
  if (kind === 'integer' || kind === 'float') return ['12', '34'];
  if (kind === 'decimal') return column.scale === 0 ? ["'1'", "'2'"] : ["'0.1'", "'0.2'"];
  if (kind === 'boolean') return ['true', 'false'];
  if (kind === 'date') return ["'2020-05-17'", "'2021-06-18'"];
  if (kind === 'datetime') return ["'2020-05-17T09:30'", "'2021-06-18T10:45'"];
  if (kind === 'time') return ["'09:30:00'", "'10:45:00'"];
  const sample = (word: string): string => quote(`${word} ${labelOf(name).toLowerCase()}`.slice(0, length).trim());
  return [sample('First'), sample('Second')];
}

function setup(resource: Resource, rootUrl: string, isExistingTable: boolean): string {
  const root = `root: new URL(${quote(rootUrl)}, import.meta.url)`;
  if (!isExistingTable) return `const app = await createTestApp({ ${root} });\nafter(() => app.close());`;
  return `// These tests have a table of their own in memory, so they never touch the real rows.
const db = { adapter: 'pdo_sqlite', params: { dbname: ':memory:' } };
const app = await createTestApp({ ${root}, config: { resources: { db } } });
after(() => app.close());

${standInTableSource(resource)}`;
}

export function testSource(resource: Resource, rootUrl: string, isExistingTable: boolean): string {
  const { row, rows, noun, nouns, key, path, isTyped } = resource;
  const fields = resource.columns.filter((it) => it.editable);
  const values = fields.map((it) => `${keyOf(it.name)}: ${samplesOf(it)[0]}`);
  // The form has at least one field. A key is changed only if it is the only one.
  const changed = [titleOf(resource), ...fields].find((it) => it && it !== key && it.kind !== 'datetime') ?? fields[0]!;
  const isComparable = changed !== key && changed.kind !== 'datetime';
  const [, newValue] = samplesOf(changed);
  const change = isComparable ? `{ ...values, ${keyOf(changed.name)}: ${newValue} }` : 'values';
  const read = member(`saved.${row}`, changed.name);
  const comparison = changed.kind === 'decimal' ? `Number(${read}), ${newValue.slice(1, -1)}` : `${read}, ${newValue}`;
  const checked = fields.find((it) => it.kind !== 'boolean') ?? changed;
  const isText = /string|text/.test(checked.kind) && !isUuid(checked);
  const invalid = isText ? `'x'.repeat(${(checked.length ?? 16_000) + 1})` : "'nonsense'";
  const url = (action: string): string => `\`${pathToRow(resource, action)}\${id}\``;
  const json = (type: string): string => (isTyped ? `json<{ ${type} }>()` : 'json()');
  const rowJson = json(`${row}: Record<string, unknown>`);
  const addedKey = member(`added.${rowJson}.${row}`, key.name);

  return `import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { createTestApp } from 'forecourt/testing';

${setup(resource, rootUrl, isExistingTable)}

// A guest. If the controller gets @authorize(), give the visitor an identity.
const visitor = {};

${listOf('const values = {', values, '};')}

test('${nouns} can be added, listed, edited and deleted', async () => {
  const client = app.client(visitor);
  assert.equal((await client.get('${path}/add')).status, 200);
  const added = await client.post('${path}/add', { form: values });
  assert.match(added.body, /The ${noun} was added/);
  const id = added.params.id;

  assert.match((await client.get('${path}')).body, /<table>/);
  assert.equal((await client.get(${url('edit')})).status, 200);
  const edited = await client.post(${url('edit')}, { form: values });
  assert.match(edited.body, /The ${noun} was saved/);

  assert.match((await client.get(${url('delete')})).body, /Do you want to delete/);
  const deleted = await client.post(${url('delete')});
  assert.match(deleted.body, /The ${noun} was deleted/);
  assert.match(deleted.body, /There are no ${nouns} yet/);
});

test('${nouns} can be written and read as JSON', async () => {
  const client = app.client({ ...visitor, headers: { accept: 'application/json' } });
  const added = await client.post('${path}/add', { json: values });
  assert.equal(added.status, 201);
  const id = ${addedKey};

  await client.post(${url('edit')}, { json: ${change} });
  const saved = (await client.get(${url('show')})).${rowJson};
  assert.equal(${isComparable ? comparison : `${member(`saved.${row}`, key.name)}, id`});
  const list = (await client.get('${path}')).${json(`${rows}: { items: unknown[] }`)};
  assert.deepEqual(list.${rows}.items, [saved.${row}]);

  assert.equal((await client.post(${url('delete')})).status, 204);
  assert.equal((await client.get(${url('show')})).status, 404);
});
${
  checked.kind === 'boolean'
    ? ''
    : `
test('an invalid ${noun} is not saved', async () => {
  const page = await app.client(visitor).post('${path}/add', { form: { ...values, ${keyOf(checked.name)}: ${invalid} } });
  assert.equal(page.status, 422);
  assert.match(page.body, /aria-invalid="true"/);
});
`
}
test('an unknown ${noun} is not found', async () => {
  for (const id of ['', '999', 'nonsense', '9'.repeat(30)]) {
    assert.equal((await app.client(visitor).get(${url('show')})).status, 404);
  }
});
`;
}
