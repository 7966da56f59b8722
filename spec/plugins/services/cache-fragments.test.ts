import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Markup, ViewHelper } from 'forecourt';
import { bootWithLogin } from '../../support/access.js';
import { boot, controller, gate } from '../../support/app.js';
import { warningsOf } from '../../support/ini.js';
import { rendered } from '../../support/views.js';

/** A site whose `{{ n }}` prints a new number each time. Each template is a page. */
async function site(t, templates, { actions, ...options } = {}) {
  let count = 0;
  function show() {
    return { n: () => ++count, ...this.request.query, url: new URL('http://a.test') };
  }
  const names = Object.keys(templates);
  const app = await bootWithLogin(t, {
    controllers: { page: controller({ ...Object.fromEntries(names.map((it) => [`${it}Action`, show])), ...actions }) },
    views: Object.fromEntries(names.map((name) => [`page/${name}`, templates[name]])),
    ...options,
  });
  return Object.assign(app, { text: async (path, headers?) => (await app.get(`/page/${path}`, headers)).body });
}

for (const compile of [true, false]) {
  test(`fragments nest, and repeat their head helpers and placeholders (compile: ${compile})`, async (t) => {
    function widgetAction() {
      const { headTitle, placeholder } = this.view.helpers;
      headTitle.separator = '/';
      headTitle('widget');
      placeholder.get('side').prepend(new Markup('<i>'));
      placeholder('dates', new Date(0));
    }
    const app = await site(
      t,
      {
        index: `{% head_title title %}{% cache 'outer', ttl: 60 %}{{ n }}{% head_title '<a>' %}
          {%- cache 'inner', tags: 'boats' %}{{ n }}{% action 'widget' %}{% head_script '/a.js', defer: true %}
            {%- head_script do %}a < b{% endhead_script %}{% placeholder 'side' do %}<b>{% endplaceholder %}
          {%- endcache %}{% cache 'other' %}{{ n }}{% endcache %}{% endcache %}`,
        widget: '',
      },
      {
        actions: { widgetAction },
        layouts: {
          layout: "{{ content }}|{% head_title %}{% head_script %}{% placeholder 'side' %}{% placeholder 'dates' %}",
        },
        resources: { view: { compile } },
      },
    );
    const page = (numbers, title) =>
      `${numbers}|<title>${title}/&lt;a&gt;/widget</title><script src="/a.js" defer="defer"></script>\n<script>a < b</script><i><b>1970-01-01T00:00:00.000Z`;
    assert.equal(await app.text('index?title=A'), page('123', 'A'));
    assert.equal(await app.text('index?title=B'), page('123', 'B'));
    await app.services.cache.clearTags('boats');
    assert.equal(await app.text('index?title=C'), page('453', 'C'));
    t.mock.timers.enable({ apis: ['Date'], now: Date.now() + 60_000 });
    assert.equal(await app.text('index?title=D'), page('653', 'D'));
    assert.equal(await app.text('index?title=E'), page('653', 'E'));
  });
}

test('the key has its parts, the host, the locale and the body, and overlapping misses render once', async (t) => {
  const app = await site(
    t,
    { a: "{% cache 'k', id %}{{ n }}{% endcache %}", b: "{% cache 'k', id %}b{{ n }}{% endcache %}" },
    { resources: { locale: { locales: 'en, de' } } },
  );
  assert.deepEqual(new Set(await Promise.all(Array.from({ length: 20 }, () => app.text('a')))), new Set(['1']));
  const requests = [['a?id=1'], ['a', { host: 'b.test' }], ['a', { 'accept-language': 'de' }], ['b']];
  for (let round = 0; round < 2; round++) {
    const texts = [];
    for (const request of requests) texts.push(await app.text(...request));
    assert.deepEqual(texts, ['2', '3', '4', 'b5']);
  }
  const render = (locale) => app.services.views.render({ script: 'page/a', variables: { n: ++renders } }, { locale });
  let renders = 0;
  assert.deepEqual([await render('en'), await render('de'), await render('en')], ['1', '2', '1']);
});

test("a fragment that is one visitor's is not stored, nor is one around it, and development says why", async (t) => {
  const bodies = {
    identity: ["{% identity 'name' %}", 'read the identity|used the session'],
    flash: ["{{ 'default' | flash_messages }}", 'used the session'],
    nonce: ['€{% csp_nonce %}', 'CSP nonce'],
    reads: ["{% action 'theme' %}", 'read a cookie'],
    sets: ["{% action 'cookie' %}", 'set a cookie'],
    object: ['{% head_title url %}', 'plain data'],
    breaks: ['{% break %}', 'break'],
  };
  const around = (body) => `{% identity 'id' %}<!-- {% csp_nonce %} -->{% for i in (1..1) %}
    {% cache 'outer' %}[{{ n }}]{% cache 'inner' %}${body}{% endcache %}{% endcache %}{% endfor %}`;
  const actions = {
    themeAction() {
      this.response.body = this.request.getCookie('theme') ?? '';
    },
    cookieAction() {
      this.response.setCookie('a', 'b');
      this.response.body = '';
    },
  };
  const templates = Object.entries(bodies).map(([name, [body]]) => [name, around(body)]);
  const app = await site(t, Object.fromEntries([...templates, ['plain', around('')]]), {
    actions,
    env: 'development',
    resources: { securityHeaders: { csp: true } },
  });
  const number = async (name) => /\[\d+\]/.exec(await app.text(name))[0];
  assert.equal(await number('plain'), await number('plain'));
  for (const [name, [, reason]] of Object.entries(bodies)) {
    assert.notEqual(await number(name), await number(name), name);
    assert.match(
      warningsOf(app).join('\n'),
      new RegExp(`fragment at page/${name}.liquid:2 was not cached.*(${reason})`),
    );
  }
});

test("an overlapping rendering's head helpers are not recorded", async (t) => {
  const [inside, titled] = [gate(), gate()];
  async function indexAction() {
    const rendering = this.view.render('page/index', { wait: () => (inside.open(), titled.opened) });
    await inside.opened;
    this.view.helpers.headTitle(this.getParam('name'));
    titled.open();
    this.response.body = (await rendering) + this.view.helpers.headTitle();
  }
  const app = await site(t, { index: "{% cache 'a' %}{{ wait }}{% endcache %}" }, { actions: { indexAction } });
  assert.equal(await app.text('index?name=ada'), '<title>ada</title>');
  assert.equal(await app.text('index?name=bo'), '<title>bo</title>');
});

test('mistakes in the tag are named, and a failed body is not stored', async (t) => {
  const faults = {
    '{% cache missing %}{% endcache %}': /key of .* is undefined/,
    "{% cache 'a', url %}{% endcache %}": /boat\.id/,
    "{% cache 'a', tll: 5 %}{% endcache %}": /no option "tll"/,
    "{% cache 'a', tags: missing %}{% endcache %}": /cache tag is undefined/,
    "{% cache 'a' %}": /not closed/,
    "{% cache 'a' %}{% block b %}{% endblock %}{% endcache %}": /inside the block/,
    "{% cache 'a' %}{% render 'absent' %}{% endcache %}": /absent/,
  };
  const { views } = (await boot(t)).services;
  for (const [at, [template, message]] of Object.entries(faults).entries()) {
    views.addScripts({ [`t${at}`]: template });
    const render = () => views.render({ script: `t${at}`, variables: { url: {} } });
    await assert.rejects(render, message);
    await assert.rejects(render, message);
  }
});

test("an application's own helper or tag named cache wins", async (t) => {
  class Own extends ViewHelper {
    direct(text) {
      return `own ${text}`;
    }
  }
  assert.equal(await rendered(t, "{% cache 'a' %}", {}, { viewHelpers: { cache: Own } }), 'own a');
  const configureLiquid = (liquid) => liquid.registerTag('cache', { render: () => 'own tag' });
  assert.equal(await rendered(t, '{% cache %}', {}, { resources: { view: { configureLiquid } } }), 'own tag');
});
