import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { contexts, methods, RestController } from 'forecourt';
import { boot, coded, controller, form, sayNames } from '../../support/app.js';

const rest = { router: { routes: { rest: { type: 'rest', default: 'notes' } } } };
const summary = ({ status, headers, body }) => (status === 200 ? body : `${status} ${headers.allow ?? ''}`.trim());
const multipart = (url, name, value, method = 'POST') =>
  form(url, `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n--b--\r\n`, method, {
    'content-type': 'multipart/form-data; boundary=b',
  });

class Notes extends RestController {}
for (const action of ['index', 'get', 'put', 'delete', 'edit']) Notes.prototype[`${action}Action`] = sayNames;

test('@methods answers 405 with Allow, by a forward too', async (t) => {
  const forwarding = function () {
    this.forward({ action: this.requireParam('to') });
  };
  const index = controller(
    { showAction: sayNames, saveAction: sayNames, goAction: forwarding },
    { controller: [methods('GET')], saveAction: [methods('post', 'PUT')], goAction: [methods('GET', 'POST')] },
  );
  const app = await boot(t, { controllers: { index } });
  for (const [line, expected] of Object.entries({
    'GET show': 'default/index/show',
    'HEAD show': '',
    'POST show': '405 GET, HEAD',
    'PUT save': 'default/index/save',
    'GET save': '405 POST, PUT',
    'GET save?_method=POST': '405 POST, PUT',
    'DELETE save?_method=POST': '405 POST, PUT',
    'GET go?to=save': '405 POST, PUT',
    'POST go?to=show': 'default/index/show',
    'POST missing': '404',
  })) {
    const [method, path] = line.split(' ');
    assert.equal(summary(await app.inject({ method, url: `/index/${path}` })), expected, line);
  }
  for (const args of [[], ['GTE'], [['GET', 'POST']]])
    assert.throws(() => methods(...args), coded('ANNOTATION_INVALID'));
  const removed = boot(t, { controllers: { index }, resources: { methodGuard: { enabled: false } } });
  await assert.rejects(removed, coded('ANNOTATION_UNENFORCED'));
});

test('a REST controller answers the methods that it has, and 405 to the rest', async (t) => {
  const app = await boot(t, { controllers: { notes: Notes, unrouted: Notes }, resources: rest });
  for (const [line, expected] of Object.entries({
    'GET /notes': 'default/notes/index',
    'GET /notes/7': 'default/notes/get',
    'HEAD /notes/7/edit': '',
    'POST /notes/7': 'default/notes/put',
    'POST /notes/7?_method=delete': 'default/notes/delete',
    'GET /notes/7?_method=DELETE': 'default/notes/get',
    'POST /notes/7?_method=edit': '400',
    'POST /notes': '405 GET, HEAD, OPTIONS',
    'PATCH /notes/7': '405 DELETE, GET, HEAD, OPTIONS, PUT',
    'OPTIONS /notes/7': '204 DELETE, GET, HEAD, OPTIONS, PUT',
    'GET /unrouted/delete/id/7': '405 DELETE',
    'POST /unrouted/delete/id/7?_method=DELETE': '405 DELETE',
  })) {
    const [method, url] = line.split(' ');
    assert.equal(summary(await app.inject({ method, url })), expected, line);
  }
  assert.equal(summary(await app.inject(form('/notes/7', '_method=DELETE'))), 'default/notes/delete');
  assert.equal(summary(await app.inject(multipart('/notes/7', '_method', 'PUT'))), 'default/notes/put');
  assert.match((await app.inject(multipart('/notes/7', '_method', 'DELETE'))).body, /Put it in the query/);
});

test("on a REST route, a body's fields are not the URL's", async (t) => {
  function answer() {
    return { id: this.getParam('id'), list: this.url('rest', { index: 1 }) };
  }
  const notes = controller(
    { postAction: answer, putAction: answer },
    { controller: [contexts('json', { default: 'json' })] },
  );
  const app = await boot(t, { controllers: { notes }, resources: rest });
  assert.deepEqual(JSON.parse((await app.inject(form('/notes', 'format=paperback&password=x'))).body), {
    list: '/notes/index',
  });
  assert.equal(JSON.parse((await app.inject(form('/notes/7', 'id=8', 'PUT'))).body).id, '7');
});

test('no field of a query or of any kind of body chooses the module, controller or action', async (t) => {
  function say() {
    this.json([this.request.names, ...['module', 'controller', 'action'].map((name) => this.getParam(name))]);
  }
  const any = controller({ actionMissing: say });
  const controllers = { index: any, notes: any, admin: any };
  const app = await boot(t, { controllers, modules: { admin: { controllers } }, resources: rest });
  const carriers = [
    (url, name, method) => ({ url: `${url}?${name}=admin`, method }),
    (url, name, method) => form(url, `${name}=admin`, method),
    (url, name, method) =>
      form(url, JSON.stringify({ [name]: 'admin' }), method, { 'content-type': 'application/json' }),
    (url, name, method) => multipart(url, name, 'admin', method),
  ];
  const among = fc.constantFrom;
  const choices = [
    among(...carriers),
    among('/', '/index', '/notes', '/notes/7'),
    among('module', 'controller', 'action'),
  ];
  const isIgnored = fc.asyncProperty(
    ...choices,
    among('GET', 'POST', 'PUT', 'DELETE'),
    async (carry, url, name, method) => {
      const [sent, plain] = [await app.inject(carry(url, name, method)), await app.inject({ url, method })];
      assert.deepEqual([sent.status, sent.body], [200, plain.body]);
    },
  );
  await fc.assert(isIgnored, { seed: 7, numRuns: 120 });
});

test("a request that names no item does not reach a REST controller's item actions", async (t) => {
  class Boats extends RestController {
    postAction() {
      this.forward({ action: 'get' });
    }
  }
  for (const action of ['index', 'get', 'put', 'patch', 'delete']) Boats.prototype[`${action}Action`] = sayNames;
  const to = (route, more = {}) => ({ route, defaults: { controller: 'boats', action: 'delete', ...more } });
  const routes = {
    rest: { type: 'rest', default: 'boats' },
    slug: to('scrap/:slug', { slug: '' }),
    optional: to('sink/:port/:id', { id: '' }),
    generic: to('in/:lang/:controller/:action'),
  };
  const app = await boot(t, { controllers: { boats: Boats, unrouted: Boats }, resources: { router: { routes } } });
  const list = '405 GET, HEAD, OPTIONS, POST';
  for (const [line, expected] of Object.entries({
    'DELETE /boats': list,
    'PUT /boats/': list,
    'PATCH /boats': list,
    'POST /boats?_method=delete': list,
    'DELETE /boats?id=': list,
    'DELETE /boats?id[]=7': list,
    'DELETE /boats/%20': list,
    'DELETE /boats/index': list,
    'DELETE /boats/new': list,
    'DELETE /boats/name/Ada': list,
    'POST /boats/index': '405 GET, HEAD, OPTIONS',
    'OPTIONS /boats?id=': '204 GET, HEAD, OPTIONS, POST',
    'GET /boats?id=': '404',
    'POST /boats?_method=GET': '404',
    'GET /unrouted/get': '404',
    'DELETE /unrouted/delete': '404',
    'DELETE /Unrouted/DELETE/a/b': '404',
    'POST /unrouted/put/id/': '404',
    'DELETE /in/de/boats/delete': '404',
    'DELETE /scrap': '404',
    'DELETE /sink/oslo': '404',
    'DELETE /boats/0': 'default/boats/delete',
    'DELETE /boats?id=7': 'default/boats/delete',
    'DELETE /unrouted/delete/id/7': 'default/unrouted/delete',
    'DELETE /scrap/ada': 'default/boats/delete',
    'GET /boats/name/Ada': 'default/boats/get',
    'POST /boats': 'default/boats/get',
  })) {
    const [method, url] = line.split(' ');
    assert.equal(summary(await app.inject({ method, url })), expected, line);
  }
  assert.equal(summary(await app.inject(form('/boats', '_method=PUT'))), list);
  assert.equal(summary(await app.inject(form('/boats', '', 'POST', { 'x-http-method-override': 'DELETE' }))), list);
});

test('@methods written twice in one place takes all that are listed', async (t) => {
  const index = controller({ indexAction: sayNames }, { indexAction: [methods('POST'), methods('PUT')] });
  const app = await boot(t, { controllers: { index } });
  assert.equal((await app.get('/')).headers.allow, 'POST, PUT');
});
