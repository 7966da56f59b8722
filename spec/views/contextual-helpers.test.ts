// Escaping by context, where a helper or the cache prints in place of an output.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineForm } from 'forecourt';
import { z } from 'zod';
import { bootAction } from '../support/app.js';
import { bootPage, rendered } from '../support/views.js';

const harmless = 'about:invalid#unsafe-url';

for (const compile of [true, false]) {
  test(`a cached fragment is kept apart for each place where it prints, with compile = ${compile}`, async (t) => {
    const variables = { v: `a'<b` };
    const part = "{% render 'part', v: v %}";
    const script = `<p>${part}</p><script>f(${part}, '${part}')</script><a href="/?q=${part}"></a>`;
    const app = await bootPage(t, script, variables, {
      views: { part: "{% cache 'key' %}{{ v }}{% endcache %}" },
      resources: { view: { escaping: 'contextual', compile } },
    });
    const expected = String.raw`<p>a&#39;&lt;b</p><script>f("a\u0027\u003cb", 'a\u0027\u003cb')</script><a href="/?q=a%27%3Cb"></a>`;
    assert.equal((await app.get('/')).body, expected);
    variables.v = 'changed';
    assert.equal((await app.get('/')).body, expected);
  });
}

test('a fragment that one template cached as text is not printed in the URL of another', async (t) => {
  const fragment = "{% cache 'key' %}{{ link }}{% endcache %}";
  const views = { text: `<p>${fragment}</p>`, link: `<a href="${fragment}"></a>` };
  const { services } = await bootPage(t, '', {}, { views, resources: { view: { escaping: 'contextual' } } });
  const render = (script, link) => services.views.render({ script, variables: { link } });
  assert.equal(await render('text', 'javascript:f()'), '<p>javascript:f()</p>');
  assert.equal(await render('link', 'javascript:f()'), `<a href="${harmless}"></a>`);
  assert.equal(await render('text', 'changed'), '<p>javascript:f()</p>');
});

const form = defineForm(z.object({ name: z.string() }));
const printingUrls = [
  '{% head_link link %}{% head_link %}',
  "{% head_link rel: 'canonical', href: link, clear: true %}{% head_link %}",
  '{% head_script link %}{% head_script %}',
  '{% inline_script link %}{% inline_script %}',
  '{% form form, action: link %}',
  "{% form_submit 'go', 'Go', formaction: link %}",
  "{% form_button 'go', 'Go', formaction: link %}",
  '{% menu %}',
];

async function urlsPrinted(t, link, escaping) {
  const app = await bootAction(
    t,
    async function () {
      return { link, form: await this.helpers.form(form) };
    },
    {
      views: { 'index/index': printingUrls.join('\n') },
      resources: { view: { escaping }, navigation: { pages: { away: { label: 'Away', uri: link } } } },
    },
  );
  const { body } = await app.get('/');
  const urls = [...body.matchAll(/ (?:href|src|action|formaction)="(.*?)"/g)].map(([, url]) => url);
  return { urls, warnings: app.logged.map(({ msg }) => msg).filter((it) => it.includes('unsafe scheme')) };
}

test('the helpers replace a URL with an unsafe scheme, and log that once', async (t) => {
  const { urls, warnings } = await urlsPrinted(t, 'JavaScript:f()', 'contextual');
  assert.deepEqual(
    urls,
    printingUrls.map(() => harmless),
  );
  assert.deepEqual(warnings, [
    'A view helper got the URL "JavaScript:f()", which has an unsafe scheme, and replaced it.',
  ]);
});

test('the helpers leave a safe URL alone, and any URL without the setting', async (t) => {
  for (const [link, escaping] of [
    ['https://site.test/a?b', 'contextual'],
    ['JavaScript:f()', 'html'],
  ])
    assert.deepEqual(await urlsPrinted(t, link, escaping), { urls: printingUrls.map(() => link), warnings: [] });
});

test('only an icon may be a raster image in a data: URL', async (t) => {
  const link = 'data:image/png;base64,AAAA';
  const script = "{% head_link rel: 'icon', href: link %}{% head_link link %}{% head_link %}";
  const page = await rendered(t, script, { link }, { resources: { view: { escaping: 'contextual' } } });
  assert.deepEqual(
    [...page.matchAll(/href="(.*?)"/g)].map(([, url]) => url),
    [link, harmless],
  );
});
