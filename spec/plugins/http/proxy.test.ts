import assert from 'node:assert/strict';
import { test } from 'node:test';
import { proxy } from 'forecourt/plugins/proxy';
import Koa from 'koa';
import { bootAction, serve } from '../../support/app.js';

function report() {
  const { ctx } = this.exchange;
  this.response.body = [ctx.protocol, ctx.host, ctx.ip, ctx.cookies.secure, this.request.path].join(' ');
}
const forwarded = {
  'x-forwarded-for': '192.0.2.1, 192.0.2.2, 10.0.0.1',
  'x-forwarded-host': 'a.test, shop.test',
  'x-forwarded-proto': 'https',
  'x-forwarded-port': '8443',
  'x-forwarded-prefix': '/x',
  'x-original-url': '/x',
  'x-rewrite-url': '/x',
};
async function ask(t, options, headers = {}) {
  const origin = await serve(t, await bootAction(t, report, { plugins: [proxy(options)] }));
  return (await fetch(origin, { headers: { ...forwarded, ...headers } })).text();
}

test('forwarded headers count only from a trusted proxy, and never move the path', async (t) => {
  const options = { trusted: 'loopback, 10.0.0.0/8', allowedHosts: '*.test' };
  assert.equal(await ask(t, options), 'https shop.test:8443 192.0.2.2 true /');
  assert.match(await ask(t, { trusted: '10.0.0.0/8' }), /^http 127.0.0.1:\d+ 127.0.0.1 false \/$/);
});

test('malformed values and other hosts are refused', async (t) => {
  assert.equal(await ask(t, { trusted: 'loopback' }, { 'x-forwarded-host': 'a/b' }), 'Bad Request');
  assert.equal(await ask(t, { allowedHosts: 'shop.test' }), 'Bad Request');
});

test('publicUrl is the site', async (t) => {
  assert.equal(await ask(t, { publicUrl: 'https://www.test' }), 'https www.test 127.0.0.1 true /');
});

test('mounted, the plugin overrules a host that believes everyone', async (t) => {
  const app = await bootAction(t, report, { plugins: [proxy({ trusted: '10.0.0.1' })] });
  const origin = await serve(t, new Koa({ proxy: true }).use(app.middleware()));
  assert.match(await (await fetch(origin, { headers: forwarded })).text(), /^http 127.0.0.1:\d+ 127.0.0.1 false/);
});

test('links, redirects, cookies and the forgery check all go by publicUrl', async (t) => {
  function indexAction() {
    this.response.setCookie('link', String(this.view.helpers.serverUrl('/a')));
    this.redirect('https://www.test/next');
  }
  const app = await bootAction(t, indexAction, { resources: { proxy: { publicUrl: 'https://www.test' } } });
  const from = (origin) => app.inject({ url: '/', method: 'POST', headers: { origin } });
  const { headers } = await from('https://www.test');
  assert.equal(headers.location, 'https://www.test/next');
  assert.match(decodeURIComponent(headers['set-cookie'][0]), /^link=https:\/\/www\.test\/a;.*; secure/);
  assert.equal((await from('http://www.test')).status, 403);
});

test('an IPv4 range also trusts a hop that is written as IPv6', async (t) => {
  const answer = await ask(t, { trusted: 'loopback, 10.0.0.0/8' }, { 'x-forwarded-for': '192.0.2.7, ::ffff:10.0.0.1' });
  assert.equal(answer.split(' ')[2], '192.0.2.7');
});

test('Forwarded alone counts, unless the site has chosen X-Forwarded', async (t) => {
  for (const [headers, expected] of [
    [undefined, 'https shop.test 192.0.2.9'],
    ['x-forwarded', 'http own.test 127.0.0.1'],
  ]) {
    const app = await bootAction(t, report, { plugins: [proxy({ trusted: 'loopback', headers })] });
    const { body } = await app.get('/', { host: 'own.test', forwarded: 'for=192.0.2.9;host=shop.test;proto=https' });
    assert.equal(body.split(' ').slice(0, 3).join(' '), expected);
  }
});

test('beside X-Forwarded, Forwarded is ignored unless the site chooses it', async (t) => {
  const headers = { forwarded: 'for=192.0.2.9;host=other.test;proto=http' };
  assert.equal(await ask(t, { trusted: 'loopback, 10.0.0.0/8' }, headers), 'https shop.test:8443 192.0.2.2 true /');
  assert.equal(
    await ask(t, { trusted: 'loopback', headers: 'Forwarded' }, headers),
    'http other.test 192.0.2.9 false /',
  );
  const direct = /^http 127.0.0.1:\d+ 127.0.0.1 false/;
  assert.match(await ask(t, { trusted: 'loopback', headers: 'forwarded' }), direct);
  assert.match(await ask(t, { trusted: '10.0.0.1', headers: 'forwarded' }, headers), direct);
});

test('of Forwarded, only what trusted proxies wrote counts', async (t) => {
  const app = await bootAction(t, report, {
    plugins: [proxy({ trusted: 'loopback, 10.0.0.0/8', headers: 'forwarded' })],
  });
  for (const [forwarded, expected] of Object.entries({
    'For="[2001:db8::1]:4711"; Proto=HTTPS;host="shop.test:8443"': 'https shop.test:8443 2001:db8::1',
    'for="192.0.2.1:_p";host=shop.test:80;': 'http shop.test 192.0.2.1',
    'for=192.0.2.1;proto=https;host=shop.test, , for=10.0.0.1;proto=http;host=inner': 'https shop.test 192.0.2.1',
    'for=10.0.0.9;host=forged.test;proto=https, for=192.0.2.1': 'http own.test 192.0.2.1',
    'for=10.0.0.9;x=", for="192.0.2.1"': 'http own.test 192.0.2.1',
    'for=192.0.2.1;note="a\\", for=10.0.0.9;\\\\"': 'http own.test 192.0.2.1',
    'for=192.0.2.1;host=forged.test, proto=https': 'https own.test 127.0.0.1',
    'for=10.0.0.9, for=unknown': 'http own.test 0.0.0.0',
    'for=_hidden;proto=https': 'https own.test 0.0.0.0',
    'for=192.0.2.1;for=10.0.0.9': 'Bad Request',
    'for=shop.test': 'Bad Request',
    'for="192.0.2.1': 'Bad Request',
    'for=192.0.2.1;proto=ftp': 'Bad Request',
    'for=192.0.2.1;host="a/b"': 'Bad Request',
  })) {
    const { body } = await app.get('/', { host: 'own.test', forwarded });
    assert.equal(body.split(' ').slice(0, 3).join(' '), expected, forwarded);
  }
});
