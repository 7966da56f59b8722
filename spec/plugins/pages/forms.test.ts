import assert from 'node:assert/strict';
import { test } from 'node:test';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { ActionHelper, contexts, defineForm } from 'forecourt';
import * as v from 'valibot';
import * as z from 'zod';
import { boot, coded, controller, form as post, plugin } from '../../support/app.js';

const schemas = {
  zod: z.looseObject({
    name: z.string().min(1, 'Give a name').max(5),
    berths: z.int('Give a number').positive(),
    length: z.number().nullable(),
    width: z.number().optional(),
    sunk: z.boolean(),
    rig: z.enum(['ketch', 'sloop']).default('sloop'),
    flags: z.array(z.enum(['a', 'b'])),
    seen: z.date().nullable(),
    serial: z.bigint().optional(),
    email: z.email().optional(),
    password: z.string().min(8).optional(),
    photo: z.file().optional(),
    homePort: z
      .looseObject({ city: z.string().min(1) })
      .meta({ id: 'Port' })
      .optional(),
    crew: z.array(z.object({ name: z.string().min(1), age: z.number().optional() })),
    code: z
      .string()
      .refine((it) => it !== 'x')
      .transform((it) => it.length)
      .optional(),
  }),
  valibot: toStandardJsonSchema(
    v.looseObject({
      name: v.pipe(v.string(), v.nonEmpty('Give a name'), v.maxLength(5)),
      berths: v.pipe(v.number('Give a number'), v.integer(), v.gtValue(0)),
      length: v.nullable(v.number()),
      width: v.optional(v.number()),
      sunk: v.boolean(),
      rig: v.optional(v.picklist(['ketch', 'sloop']), 'sloop'),
      flags: v.array(v.picklist(['a', 'b'])),
      seen: v.nullable(v.date()),
      serial: v.optional(v.bigint()),
      email: v.optional(v.pipe(v.string(), v.email())),
      password: v.optional(v.pipe(v.string(), v.minLength(8))),
      photo: v.optional(v.file()),
      homePort: v.optional(v.looseObject({ city: v.pipe(v.string(), v.nonEmpty()) })),
      crew: v.array(v.object({ name: v.pipe(v.string(), v.nonEmpty()), age: v.optional(v.number()) })),
      code: v.optional(
        v.pipe(
          v.string(),
          v.check((it) => it !== 'x'),
          v.transform((it) => it.length),
        ),
      ),
    }),
  ),
  arktype: type({
    name: type('1 <= string <= 5').configure({ message: 'Give a name' }),
    berths: type('number.integer > 0').configure({ message: 'Give a number' }),
    length: 'number | null',
    'width?': 'number',
    sunk: 'boolean',
    rig: "'ketch' | 'sloop' = 'sloop'",
    flags: "('a' | 'b')[]",
    seen: 'Date | null',
    'serial?': 'bigint',
    'email?': 'string.email',
    'password?': 'string >= 8',
    'photo?': 'File',
    'homePort?': { city: 'string > 0' },
    crew: type({ name: 'string > 0', 'age?': 'number' }).array(),
    'code?': type('string')
      .narrow((it) => it !== 'x')
      .pipe((it) => it.length),
  }),
};

const limitedSchemas = {
  zod: z.object({ count: z.int().min(2).max(9), size: z.number().gt(0).lt(5), code: z.string().min(2).max(4) }),
  valibot: toStandardJsonSchema(
    v.object({
      count: v.pipe(v.number(), v.integer(), v.minValue(2), v.maxValue(9)),
      size: v.pipe(v.number(), v.gtValue(0), v.ltValue(5)),
      code: v.pipe(v.string(), v.minLength(2), v.maxLength(4)),
    }),
  ),
  arktype: type({ count: '2 <= number.integer <= 9', size: '0 < number < 5', code: '2 <= string <= 4' }),
};

/** A site whose one action shows a form. Each request returns the response with the action's `form`. */
async function site(t, definition, { options, after, script = '{% form form %}', views, ...rest } = {}) {
  let form;
  async function indexAction() {
    form = await this.helpers.form(definition, options);
    return { form, ...(await after?.call(this, form)) };
  }
  const controllers = { index: controller({ indexAction }, { indexAction: [contexts('json', 'xml')] }) };
  const app = await boot(t, { controllers, views: { 'index/index': script, ...views }, ...rest });
  const request = async (sent) => Object.assign(await app.inject(sent), { form });
  return {
    request,
    get: (url = '/') => request({ url }),
    send: (body, url = '/') => request(post(url, body)),
    json: (value, url = '/') =>
      request(post(url, JSON.stringify(value), 'POST', { 'content-type': 'application/json' })),
  };
}

const tagOf = (html, id) => new RegExp(`<[^<]* id="form-${id}"[^>]*>`).exec(html)[0];
const least = 'name=Ann&berths=2';
const leastData = { name: 'Ann', berths: 2, length: null, sunk: false, rig: 'sloop', flags: [], seen: null, crew: [] };

for (const [library, schema] of Object.entries(schemas)) {
  const definition = defineForm(schema, { fields: { length: { label: 'Feet', hint: 'Overall' } } });

  test(`${library}: the schema gives the controls, labels and constraints`, async (t) => {
    const { status, body, form } = await (await site(t, definition)).get();
    assert.deepEqual([status, form.valid, form.sent, form.errors], [200, false, false, {}]);
    assert.match(body, /<form id="form" method="post" enctype="multipart\/form-data">/);
    assert.match(tagOf(body, 'name'), /required/);
    assert.ok(tagOf(body, 'name').includes(library === 'zod' ? '{0,5}' : 'maxlength="5"'));
    assert.match(tagOf(body, 'berths'), /type="number" min="1" step="1"/);
    assert.match(tagOf(body, 'length'), /aria-describedby="form-length--hint" type="number" step="any"/);
    const types = { seen: 'datetime-local', serial: 'number', email: 'email', password: 'password', photo: 'file' };
    for (const [id, type] of Object.entries(types)) assert.ok(tagOf(body, id).includes(`type="${type}"`), id);
    assert.deepEqual(body.match(/name="\S+"(?= required)/g).sort(), ['name="berths"', 'name="name"']);
    assert.match(body, /<legend>Home port<\/legend>/);
    assert.match(body, /<label for="form-length">Feet</);
  });

  test(`${library}: blanks are null, absent, false or empty, and unknown fields are dropped`, async (t) => {
    const blanks = 'length=&width=+&rig=&seen=&serial=&email=&homePort[city]=&crew[0][name]=&crew[0][age]=&admin=1';
    assert.deepEqual((await (await site(t, definition)).send(`${least}&${blanks}`)).form.data, leastData);
  });

  test(`${library}: text becomes the schema's types`, async (t) => {
    const { form } = await (await site(t, definition)).send(
      'name=ab%0D%0Acd&berths=2&length=0&sunk=1&flags[]=b&seen=2024-02-29T10:30&serial=9007199254740993&code=abc' +
        '&homePort[city]=Oslo&homePort[admin]=1&crew[7][name]=Bo&crew[7][age]=30&crew[99999999999][name]=Cy',
    );
    assert.deepEqual(form.data, {
      ...leastData,
      name: 'ab\ncd',
      length: 0,
      sunk: true,
      flags: ['b'],
      seen: new Date('2024-02-29T10:30Z'),
      serial: 9007199254740993n,
      code: 3,
      homePort: { city: 'Oslo' },
      crew: [{ name: 'Bo', age: 30 }, { name: 'Cy' }],
    });
  });

  test(`${library}: a failure shows the messages and the values, but no password`, async (t) => {
    const { status, body, form } = await (await site(t, definition)).send(
      'name=&berths=&length=%22><b>&sunk=1&password=hunter2&seen=2023-02-30T10:00&crew[0][name]=&crew[1][age]=3',
    );
    assert.equal(status, 422);
    assert.deepEqual(Object.keys(form.errors).sort(), [
      'berths',
      'crew[0][name]',
      'length',
      'name',
      'password',
      'seen',
    ]);
    assert.deepEqual([form.errors.name, form.errors.berths], [['Give a name'], ['Give a number']]);
    assert.deepEqual(form.errors['crew[0][name]'], ['This field is required.']);
    assert.match(tagOf(body, 'name'), /aria-invalid="true".*aria-describedby="form-name--errors"/);
    assert.match(tagOf(body, 'sunk'), /checked/);
    assert.match(tagOf(body, 'crew-0-age'), /value="3"/);
    assert.match(body, /<a href="#form-name">Name: Give a name/);
    assert.match(body, /Crew 1, Name: This field/);
    assert.doesNotMatch(body, /<b>/);
    assert.doesNotMatch(body + JSON.stringify(form), /hunter2/);
  });

  test(`${library}: a wrong type, range or length is told in plain words`, async (t) => {
    const { send } = await site(t, defineForm(limitedSchemas[library]));
    const cases = [
      ['count', 'x', 'Enter a whole number.'],
      ['count', '2.5', 'Enter a whole number.'],
      ['count', '1', 'Enter 2 or more.'],
      ['count', '10', 'Enter 9 or less.'],
      ['size', '1,5', 'Enter a number.'],
      ['size', '0', 'Enter a number above 0.'],
      ['size', '5', 'Enter a number below 5.'],
      ['code', 'a', 'Use at least 2 characters.'],
      ['code', 'abcde', 'Use at most 4 characters.'],
    ];
    for (const [name, value, message] of cases) {
      const { form } = await send(String(new URLSearchParams({ count: 2, size: 1, code: 'ab', [name]: value })));
      assert.deepEqual(form.errors, { [name]: [message] });
    }
  });

  test(`${library}: input of the wrong shape is an error or is dropped`, async (t) => {
    const { send, json } = await site(t, definition);
    for (const name of [...Object.keys(leastData), 'serial', 'photo', 'homePort', 'password']) {
      for (const tail of ['[a][b]=1', '[][]=1', '[toString]=1', '[__proto__][a]=1', '=%00', '=1e999']) {
        const { status, form } = await send(`${least}&${name}${tail}`);
        assert.equal(status, form.valid ? 200 : 422, name + tail);
      }
      for (const value of [{ toString: 1 }, [[{ toString: 1 }]], [null], null, 1.5, true]) {
        const { status, form } = await json({ name: 'Ann', berths: 2, [name]: value });
        assert.equal(status, form.valid ? 200 : 422, name + JSON.stringify(value));
      }
    }
    assert.deepEqual((await send('name[]=a&berths=1')).form.errors, { name: ['Enter a valid value.'] });
    assert.deepEqual((await send(least + '&flags[]=a'.repeat(1001))).form.errors, {
      flags: ['This list is too long.'],
    });
    for (const body of [[], 'text', null, 3]) assert.equal((await json(body)).status, 422);
  });

  test(`${library}: JSON and multipart bodies`, async (t) => {
    const { json, request } = await site(t, definition);
    const { form } = await json({
      name: 'Ann',
      berths: 2,
      seen: '2024-01-01T01:00:00+01:00',
      serial: '5',
      admin: true,
    });
    assert.deepEqual(form.data, { ...leastData, seen: new Date('2024-01-01'), serial: 5n });
    assert.deepEqual(Object.keys((await json({ name: 'Ann', berths: '2' })).form.errors), ['berths']);
    const parts = ['name"\r\n\r\nAnn', 'berths"\r\n\r\n2', 'photo"; filename="a.png"\r\n\r\nPNG'];
    const body = `${parts.map((it) => `--x\r\nContent-Disposition: form-data; name="${it}\r\n`).join('')}--x--\r\n`;
    const upload = await request(post('/', body, 'POST', { 'content-type': 'multipart/form-data; boundary=x' }));
    assert.equal(upload.form.data.photo.name, 'a.png');
    assert.equal((await request(post('/', 'a', 'POST', { 'content-type': 'text/plain' }))).status, 415);
  });

  test(`${library}: a row gives the first values`, async (t) => {
    const values = {
      id: 7,
      name: 'Ann',
      length: null,
      sunk: 0,
      rig: 'ketch',
      seen: new Date(60_000),
      password: 'hash',
    };
    const { body, form } = await (await site(t, definition, { options: { values } })).get();
    assert.match(tagOf(body, 'name'), /value="Ann"/);
    assert.match(tagOf(body, 'seen'), /value="1970-01-01T00:01"/);
    assert.match(body, /<option value="ketch" selected="selected">Ketch/);
    assert.doesNotMatch(body, /checked|hash/);
    assert.equal(form.values.id, undefined);
  });
}

const named = defineForm(z.object({ name: z.string().min(1, 'Give a name') }));

test('addError makes the form invalid, and the JSON and XML contexts get error documents', async (t) => {
  const { send, json } = await site(t, named, { after: (form) => form.valid && form.addError('name', 'Taken') });
  const { status, body, form } = await send('name=a');
  assert.deepEqual([status, form.valid, form.data], [422, false, undefined]);
  assert.match(body, /id="form-name--errors"><li>Taken/);
  const problem = await json({ name: 'a' }, '/?format=json');
  assert.deepEqual([problem.status, JSON.parse(problem.body).errors], [422, { name: ['Taken'] }]);
  const xml = await send('name=', '/?format=xml');
  assert.equal(xml.status, 422);
  assert.match(xml.body, /^<\?xml.*Give a name/s);
});

test('choices that come with the request are shown and enforced', async (t) => {
  const definition = defineForm(z.object({ port_id: z.int(), tags: z.array(z.string()), ok: z.boolean().nullable() }), {
    fields: { port_id: { as: 'radio' }, tags: { as: 'select', options: { a: 'Aft' } }, ok: { as: 'select' } },
  });
  const options = { fields: { port_id: { options: [{ value: 4, label: '<Oslo>' }] } } };
  const { get, send } = await site(t, definition, { options });
  assert.match((await get()).body, /<legend>Port<.*type="radio".*&lt;Oslo&gt;.*<select name="tags\[\]"[^>]* multiple/s);
  assert.deepEqual((await send('port_id=4&tags=a&ok=')).form.data, { port_id: 4, tags: ['a'], ok: null });
  assert.deepEqual(Object.keys((await send('port_id=5&tags[]=b&ok=false')).form.errors), [
    'port_id',
    'tags[0]',
    'tags',
  ]);
});

test('dates and times are spelt as each schema wants them', async (t) => {
  const text = (action) => v.pipe(v.string(), action);
  const zoned = z.object({ a: z.iso.datetime(), b: z.iso.datetime({ local: true }) });
  for (const schema of [
    zoned,
    toStandardJsonSchema(v.object({ a: text(v.isoTimestamp()), b: text(v.isoDateTime()) })),
  ]) {
    const { form, body } = await (await site(t, defineForm(schema))).send('a=2024-05-06T07:08&b=2024-05-06T07:08');
    assert.equal(form.data.a, '2024-05-06T07:08:00Z');
    assert.match(form.data.b, /^2024-05-06T07:08(:00)?$/);
    assert.match(tagOf(body, 'b'), /datetime-local/);
  }
});

test('a checkbox that arrives in a list with its hidden field takes the last value', async (t) => {
  const { get } = await site(t, defineForm(z.object({ sunk: z.boolean() }), { method: 'get' }));
  assert.deepEqual((await get('/?sunk[]=0&sunk[]=1')).form.data, { sunk: true });
});

test('a GET form reads the query', async (t) => {
  const { get } = await site(t, defineForm(z.object({ year: z.int() }), { method: 'get' }));
  assert.equal((await get('/?page=2')).form.sent, false);
  const { form, body } = await get('/?year=1999&page=2');
  assert.deepEqual(form.data, { year: 1999 });
  assert.match(body, /method="get"/);
});

test('forms on one page have their own ids, and a named form reads only its own input', async (t) => {
  const other = defineForm(named.schema, { name: 'other' });
  async function after() {
    return { twin: await this.helpers.form(named), other: await this.helpers.form(other) };
  }
  const script = "{% form form %}{% form twin %}{% form other, method: 'put' %}";
  const { body, form } = await (await site(t, named, { after, script })).send('_form=other&name=');
  assert.equal(form.sent, false);
  assert.deepEqual(body.match(/(?<= id=")\w+-name(?=")/g), ['form-name', 'form2-name', 'other-name']);
  assert.deepEqual(body.match(/\w+--summary">/g), ['other--summary">', 'other--summary">']);
  assert.match(body, /name="_method" value="PUT"/);
});

test('labels, messages and the button are translated', async (t) => {
  const messages = { sv: { Name: 'Namn', 'Give a name': 'Ange ett namn', Submit: 'Skicka' } };
  const { body } = await (await site(t, named, { resources: { locale: { messages } } })).send('name=');
  assert.match(body, /Namn: Ange ett namn.*Skicka/s);
});

test('an application and a module override templates', async (t) => {
  async function indexAction() {
    return { form: await this.helpers.form(named) };
  }
  const parts = (label) => ({
    controllers: { index: controller({ indexAction }) },
    views: {
      'index/index': "{% form_field form.fields.name, class: 'wide' %}",
      ...(label && { 'partials/forms/field': `${label} {{ field.label }} {{ control }}` }),
    },
  });
  const app = await boot(t, { ...parts('app'), modules: { shop: parts('shop'), blog: parts() } });
  assert.match((await app.get('/')).body, /^app Name <input.* class="wide">$/);
  assert.match((await app.get('/shop')).body, /^shop Name/);
  assert.match((await app.get('/blog')).body, /^app Name/);
});

test("an application's own form helper wins", async (t) => {
  class Own extends ActionHelper {
    direct() {
      return 'own';
    }
  }
  assert.equal((await (await site(t, named, { helpers: { form: Own }, script: '{{ form }}' })).get()).body, 'own');
});

test('a definition that cannot work is refused, with its culprit', () => {
  const node = z.object({ children: z.array(z.lazy(() => node)) });
  assert.throws(() => defineForm(node), coded('FORM_INVALID', '"children" contains itself'));
  assert.throws(() => defineForm(v.object({})), coded('FORM_INVALID', 'toStandardJsonSchema'));
  assert.throws(() => defineForm(z.string()), coded('FORM_INVALID', 'not an object'));
  assert.throws(() => defineForm(z.object({ a: z.record(z.string(), z.int()) })), coded('FORM_INVALID', '"a"'));
  assert.throws(() => defineForm(named.schema, { fields: { nane: {} } }), coded('FORM_INVALID', 'nane', 'name'));
  assert.throws(() => defineForm(named.schema, { fields: { name: { as: 'txt' } } }), coded('FORM_INVALID', 'txt'));
});

test("an application's own plugin named forms, and its own Liquid filter, win", async (t) => {
  const own = plugin('forms', { send: ({ response }) => response.setHeader('X-Own', 'yes') });
  const view = { configureLiquid: (liquid) => liquid.registerFilter('form_field', () => 'own') };
  const app = await boot(t, {
    plugins: [own],
    controllers: { index: controller({ indexAction() {} }) },
    views: { 'index/index': '{{ 1 | form_field }}' },
    resources: { view },
  });
  const { body, headers } = await app.get('/');
  assert.deepEqual([body, headers['x-own']], ['own', 'yes']);
});

test('a change of the text hides only the checks that follow it from the browser', async (t) => {
  const schema = z.object({
    after: z.email().toLowerCase(),
    before: z
      .string()
      .toLowerCase()
      .regex(/^[a-z]+$/),
  });
  const { body } = await (await site(t, defineForm(schema))).get();
  assert.match(tagOf(body, 'after'), /required/);
  assert.doesNotMatch(tagOf(body, 'before'), /required|pattern/);
});
