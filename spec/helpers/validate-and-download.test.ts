import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { type } from 'arktype';
import { load } from 'cheerio';
import * as z from 'zod';
import { bootAction, form, serve, tempFolder } from '../support/app.js';

const schema = z
  .object({
    title: z.string().min(1, 'Give a title'),
    age: z.coerce.number().optional(),
    tags: z.array(z.enum(['a', 'b'], 'Choose a or b')).default([]),
    address: z.object({ city: z.string().min(2, 'Too short') }).optional(),
  })
  .refine(async ({ title }) => title !== 'taken', 'It is taken');

test('a refused form comes back with its values and errors, and a valid one gives converted data', async (t) => {
  const script = `{% form_text 'title', form.values.title %}{% form_errors form.errors.title, id: 'e1' %}
    {% form_multi_checkbox 'tags', form.values.tags, options: choices %}{% form_errors form.errors.tags, id: 'e2' %}
    {% form_text 'address[city]', form.values.address.city %}{% form_errors form.errors['address[city]'], id: 'e3' %}
    {% form_errors form.errors._form, id: 'e4' %}`;
  async function action() {
    const form = await this.helpers.validate(schema, { omitEmpty: this.getParam('omit') === '1' });
    if (!form.valid) return { form, choices: ['a', 'b'] };
    this.json(form.data);
  }
  const app = await bootAction(t, action, { views: { 'index/index': script } });
  const post = async (body, url = '/') => (await app.inject(form(url, body))).body;

  const $ = load(await post('title=&tags[]=a&tags[]=x&tags[]=y&address[city]=%22'));
  assert.deepEqual(
    [$('#e1').text(), $('#e2').text(), $('#e3').text(), $('#address-city').val(), $(':checked').val()],
    ['Give a title', 'Choose a or b', 'Too short', '"', 'a'],
  );
  assert.equal(load(await post('title=taken'))('#e4').text(), 'It is taken');
  assert.deepEqual(JSON.parse(await post('title=A&age=7', '/?title=B')), { title: 'A', age: 7, tags: [] });
  assert.deepEqual(JSON.parse(await post('title=A&age=', '/?omit=1')), { title: 'A', tags: [] });
  assert.equal(JSON.parse((await app.get('/?title=B')).body).title, 'B');
  assert.match(load((await app.inject({ url: '/', method: 'POST' })).body)('#e1').text(), /expected string/);
});

test('any Standard Schema will do, and require() answers 422', async (t) => {
  const validate = ({ id }) =>
    id === '7' ? { value: 7 } : { issues: [{ message: 'Not <7>', path: [{ key: '__proto__' }] }] };
  const app = await bootAction(t, async function () {
    const own = { '~standard': { version: 1, vendor: 'own', validate } };
    this.json(await this.helpers.validate.require(this.getParam('wrong') ? {} : own, { from: 'params' }));
  });
  assert.equal((await app.get('/index/index/id/7')).body, '7');
  const refused = await app.get('/?id=8');
  assert.deepEqual([refused.status, load(refused.body)('p').text()], [422, 'Correct __proto__: Not <7>']);
  assert.equal((await app.get('/?wrong=1')).status, 500);
  assert.match(app.logged[0].msg, /takes a Standard Schema/);
});

test('blank items keep their places, _method is no field, and a body of another type is refused', async (t) => {
  const app = await bootAction(t, async function () {
    const strict = z.strictObject({ qty: z.array(z.coerce.number().optional()).optional() });
    this.json(await this.helpers.validate.require(strict, { omitEmpty: true }));
  });
  assert.equal((await app.inject(form('/', 'qty[]=&qty[]=5&_method=PUT'))).body, '{"qty":[null,5]}');
  assert.equal((await app.inject(form('/', '{"qty":[1]}', 'POST', { 'content-type': 'text/plain' }))).status, 415);
});

test('a download that nobody awaits still lands or fails, and a slip in its options is refused', async (t) => {
  const root = tempFolder(t, { 'a.txt': 'a' });
  let options = { root };
  const app = await bootAction(t, function () {
    void this.helpers.download(this.getParam('f'), options);
  });
  assert.deepEqual([(await app.get('/?f=a.txt')).body, (await app.get('/?f=b.txt')).status], ['a', 404]);
  for (options of [{ rooot: root }, { root: undefined }, { root: join(root, 'none') }])
    assert.equal((await app.get(`/?f=${join(root, 'a.txt')}`)).status, 500);
  assert.deepEqual(
    app.logged.map(({ err }) => err.code),
    ['ARGUMENT_INVALID', 'FOLDER_MISSING', 'FOLDER_MISSING'],
  );
});

test('a file is sent with ranges and conditions, and never from outside its root', async (t) => {
  const folder = tempFolder(t, { 'files/100% å.txt': '0123456789', 'files/sub/.stored': '<svg/>', secret: 'no' });
  const root = join(folder, 'files');
  symlinkSync(join(folder, 'secret'), join(root, 'link'));
  const app = await bootAction(
    t,
    function () {
      const { path, loose, ...options } = this.request.query;
      return this.helpers.download(loose ? `${root}/${path}` : path, loose ? {} : { root, ...options });
    },
    { layouts: { layout: '[{{ content }}]' } },
  );
  const origin = await serve(t, app);
  const get = (query, headers?, method?) => fetch(`${origin}/?${new URLSearchParams(query)}`, { headers, method });
  const path = '100% å.txt';

  const whole = await get({ path });
  assert.deepEqual(
    [
      await whole.text(),
      ...['content-type', 'content-disposition', 'cache-control'].map((it) => whole.headers.get(it)),
    ],
    [
      '0123456789',
      'text/plain; charset=utf-8',
      `attachment; filename="100_ _.txt"; filename*=UTF-8''100%25%20%C3%A5.txt`,
      'private, no-cache',
    ],
  );
  const part = await get({ path }, { range: 'bytes=2-4' });
  assert.deepEqual([part.status, part.headers.get('content-range'), await part.text()], [206, 'bytes 2-4/10', '234']);
  assert.equal((await get({ path }, { range: 'bytes=20-' })).status, 416);
  assert.equal((await get({ path }, { range: 'bytes=2-4', 'if-range': '"old"' })).status, 200);
  assert.equal(
    (await get({ path }, { 'if-none-match': whole.headers.get('etag'), 'cache-control': 'max-age=0' })).status,
    304,
  );
  assert.equal((await get({ path }, {}, 'HEAD')).headers.get('content-length'), '10');

  const { headers } = await get({ path: 'sub/.stored', name: 'a.svg', inline: '1' });
  assert.deepEqual([headers.get('content-type'), headers.get('content-security-policy')], ['image/svg+xml', 'sandbox']);
  for (const path of ['../secret', 'link', join(folder, 'secret'), 'sub', '', 'none', 'a\0'])
    assert.equal((await get({ path })).status, 404, path);
  assert.deepEqual(
    [(await get({ path, loose: '1' })).status, (await get({ path: '../secret', loose: '1' })).status],
    [200, 500],
  );
});

test('content and streams are sent under a name in any script', async (t) => {
  const app = await bootAction(t, function () {
    this.helpers.download.content(
      this.getParam('name') === 'report.csv' ? Readable.from(['a,', 'b']) : new Blob(['a,b']).stream(),
      { name: this.getParam('name') },
    );
  });
  for (const [name, disposition, type] of [
    ['report.csv', 'attachment; filename="report.csv"', 'text/csv; charset=utf-8'],
    ['報告', `attachment; filename="__"; filename*=UTF-8''%E5%A0%B1%E5%91%8A`, 'application/octet-stream'],
    [
      '../"a"\r\n.x1',
      `attachment; filename="..__a___.x1"; filename*=UTF-8''.._%22a%22__.x1`,
      'application/octet-stream',
    ],
  ]) {
    const { body, headers } = await app.get(`/?name=${encodeURIComponent(name)}`);
    assert.deepEqual([body, headers['content-disposition'], headers['content-type']], ['a,b', disposition, type]);
  }
});

test('an upload keeps its content through an arktype schema that converts another field', async (t) => {
  const app = await bootAction(t, async function () {
    const { age, photo } = await this.helpers.validate.require(type({ age: 'string.numeric.parse', photo: 'File' }));
    this.json([age, photo.name, await photo.text(), photo === this.exchange.uploads.get('photo')]);
  });
  const part = (name, content) => `--x\r\nContent-Disposition: form-data; name=${name}\r\n\r\n${content}\r\n`;
  const body = `${part('"age"', 7)}${part('"photo"; filename="a.txt"', 'pixels')}--x--\r\n`;
  const response = await app.inject(form('/', body, 'POST', { 'content-type': 'multipart/form-data; boundary=x' }));
  assert.equal(response.body, '[7,"a.txt","pixels",true]');
});
