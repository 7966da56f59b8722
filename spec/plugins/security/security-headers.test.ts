import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { load } from 'cheerio';
import fc from 'fast-check';
import { boot, coded, controller, sayNames, tempFolder } from '../../support/app.js';
import { bootIni } from '../../support/ini.js';

describe('security headers', () => {
  const names = [
    'x-content-type-options',
    'x-frame-options',
    'referrer-policy',
    'strict-transport-security',
    'content-security-policy',
  ];
  const usual = ['nosniff', 'SAMEORIGIN', 'strict-origin-when-cross-origin', undefined, undefined];
  const of = ({ headers }) => names.map((name) => headers[name]);

  test('every kind of answer has them, and HSTS goes only over HTTPS', async (t) => {
    const index = controller({
      indexAction: sayNames,
      goAction() {
        this.redirect('/');
      },
      framedAction() {
        this.response.setHeader('X-Frame-Options', '');
        this.response.setHeader('Referrer-Policy', 'same-origin');
        this.json(1);
      },
    });
    const resources = { staticFiles: { root: tempFolder(t, { 'a.txt': 'a' }) }, proxy: { trusted: 'loopback' } };
    const app = await boot(t, { controllers: { index }, resources, layouts: { layout: '{% broken %}' } });
    for (const [url, status] of [
      ['/', 200],
      ['/index/go', 302],
      ['/a.txt', 200],
      ['/missing', 500],
    ]) {
      const answer = await app.get(url);
      assert.deepEqual([answer.status, of(answer)], [status, usual]);
    }
    assert.deepEqual(of(await (await boot(t)).get('/missing')), usual);
    assert.equal(of(await app.get('/', { 'x-forwarded-proto': 'https' }))[3], 'max-age=15552000');
    assert.deepEqual(of(await app.get('/index/framed')).slice(1, 3), [undefined, 'same-origin']);
  });

  test('the policy has the nonce that the script and style helpers apply, a new one for each page', async (t) => {
    const lines = `resources.securityHeaders.headers.x-frame-options = off
      resources.securityHeaders.csp.scriptSrc = "self https://cdn.example"
      resources.securityHeaders.csp.form-action = 0
      resources.securityHeaders.csp.upgrade-insecure-requests = on`;
    const views = {
      'index/index': `{% action 'part' %}{% head_script '/a.js' %}{% head_style 'p {}' %}{% head_link '/a.css' %}
        {% head_script %}{% inline_script %}{% head_style %}{% head_link %}<script nonce="{% csp_nonce %}"></script>`,
      'index/part': "{% inline_script code: 'go()' %}",
    };
    const app = await bootIni(
      t,
      lines,
      {},
      { controllers: { index: controller({ indexAction() {}, partAction() {} }) }, views },
    );
    const nonceOfPage = async () => {
      const answer = await app.get('/');
      const [nonce, ...others] = load(answer.body)('script, style, link')
        .toArray()
        .map(({ attribs }) => attribs.nonce);
      assert.deepEqual([others, of(answer)[1]], [Array(4).fill(nonce), undefined]);
      assert.equal(
        of(answer)[4],
        `default-src 'self'; script-src 'self' https://cdn.example 'nonce-${nonce}'; style-src 'self' 'nonce-${nonce}'; ` +
          "img-src 'self' data:; object-src 'none'; base-uri 'self'; frame-ancestors 'self'; upgrade-insecure-requests",
      );
      return nonce;
    };
    assert.notEqual(await nonceOfPage(), await nonceOfPage());
    await assert.rejects(
      boot(t, { resources: { securityHeaders: { csp: { 'img-src': 'a; b' } } } }),
      coded('PLUGIN_OPTIONS'),
    );
  });

  test("a visitor's text stays in its header, and however a redirect is spelt it stays on the site", async (t) => {
    let given;
    const index = controller({
      indexAction() {
        this.response.setHeader('X-Said', given);
        this.response.appendHeader('X-Said', [given]);
        this.redirect(given);
      },
    });
    const app = await boot(t, { controllers: { index } });
    given = 'a\r\nSet-Cookie: x=1 報';
    assert.equal((await app.get('/')).headers['x-said'], Array(2).fill('a%0D%0ASet-Cookie: x=1 %E5%A0%B1').join(', '));

    const piece = fc.constantFrom(
      ...'/ // \\ \t \n \0 : @ . .. ? # %2F %5C ／ 。 http https HTTP: javascript: site.test evil.test'.split(' '),
      ' ',
    );
    const staysHome = fc.asyncProperty(fc.array(piece, { maxLength: 7 }), async (pieces) => {
      given = pieces.join('');
      const { status, headers } = await app.get('/', { host: 'site.test' });
      if (status !== 302) return assert.equal(app.logged.pop().err.code, 'REDIRECT_EXTERNAL');
      for (const page of ['http://site.test/a/b', 'https://site.test/'])
        assert.equal(new URL(headers.location, page).host, 'site.test');
    });
    await fc.assert(staysHome, { seed: 8, numRuns: 400 });
  });
});

test('settings that would do less than they seem to are warnings', async (t) => {
  const resources = {
    log: { level: 'warn', access: true },
    session: { cookie_secure: '', cookie_httponly: '0' },
    securityHeaders: { csp: { 'scripts-src': 'self', 'style-src': 'self unsafe-inlin cdn.example' } },
  };
  const { logged } = await boot(t, { resources });
  const expected = [
    /log\.access is on/,
    /cookie_secure is empty/,
    /Did you mean "unsafe-inline"/,
    /Did you mean "script-src"/,
  ];
  assert.equal(logged.length, expected.length);
  for (const [at, warning] of expected.entries()) assert.match(logged[at].msg, warning);
});

test("the built-in maintenance page keeps its style under the site's policy", async (t) => {
  const app = await boot(t, { resources: { maintenance: { active: true }, securityHeaders: { csp: true } } });
  assert.match((await app.get('/')).headers['content-security-policy'], /style-src 'unsafe-inline'/);
});
