import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Markup } from 'forecourt';
import { view } from 'forecourt/plugins/view';
import { Tag } from 'liquidjs';
import { contextual } from '../support/escaping.js';
import { bootPage } from '../support/views.js';

class Twice extends Tag {
  constructor(token, rest, liquid, parser) {
    super(token, rest, liquid);
    this.parts = { body: [] };
    for (let it = rest.shift(); it.name !== `end${token.name}`; it = rest.shift())
      this.parts.body.push(parser.parseToken(it, rest));
  }

  *render(context, emitter) {
    for (let round = 0; round < 2; round++)
      yield this.liquid.renderer.renderTemplates(this.parts.body, context, emitter);
  }
}

const render = await contextual({
  configureLiquid(liquid) {
    liquid.registerTag('twice', Twice);
    liquid.registerTag('quote', { render: () => '"' });
  },
});
const variables = { v: `a'<b`, bad: ' JavaScript:x', n: -1, on: true, list: [1, 2], bold: new Markup('<b>x</b>') };
const [js, html, harmless] = ['a\\u0027\\u003cb', 'a&#39;&lt;b', 'about:invalid#unsafe-url'];

async function expectAll(cases, more = {}) {
  for (const [template, expected] of cases) assert.equal(await render(template, { ...variables, ...more }), expected);
}

test('branches and loops that agree on the place of each output are joined', () =>
  expectAll([
    ['<option{% if on %} selected{% endif %}>{{ v }}', `<option selected>${html}`],
    ['<{% if on %}th{% else %}td{% endif %} class="a {% if on %}{{ v }}{% endif %}">', `<th class="a ${html}">`],
    ['<a href="/x{% if on %}?q={{ v }}{% endif %}">', '<a href="/x?q=a%27%3Cb">'],
    [
      '<a href="/x{% for i in list %}{% if forloop.first %}?{% else %}&{% endif %}i={{ i }}{% endfor %}">',
      '<a href="/x?i=1&i=2">',
    ],
    [
      '<script>[{% for i in list %}{{ i }}{% if i == 2 %}{% break %}{% endif %},{% endfor %}]</script>',
      '<script>[1,2]</script>',
    ],
    ['<a href="javascript:f({{ n }}, {{ n }})">', '<a href="javascript:f(-1, -1)">'],
    ['<h{% cycle 2, 3 %}>{{ bold }} a < b', '<h2><b>x</b> a < b'],
    ['<p class={% if on %}{{ none }}{% else %}b{% endif %} id=a>', '<p class="" id=a>'],
  ]));

test('every tag that prints is escaped for its place', () =>
  expectAll([
    [
      '<script>{% echo v %};{% cycle v, 1 %};{% increment c %};1-{{ n }};{{ none }}</script>',
      `<script>"${js}";"${js}";0;1- -1;null</script>`,
    ],
    ['<script>f({% base_url "a" %})</script>', '<script>f("https:\\/\\/site.test\\/a")</script>'],
    [
      '{% tablerow i in (1..1) %}<a href="{{ bad }}">{% endtablerow %}',
      `<tr class="row1"><td class="col1"><a href="${harmless}"></td></tr>`,
    ],
    [
      '<script>{% twice %}{{ v }};{% endtwice %}</script><p id="{% quote %}">',
      `<script>"${js}";"${js}";</script><p id="&#34;">`,
    ],
    [
      '{% php_rules %}<script>f({{ n }}, {{ v | raw }}, {{ list | php_json_encode }})</script>',
      `<script>f(-1, a'<b, [1,2])</script>`,
    ],
    [
      '<script>{% head_title v %}{% assign q = v %}{% assign q = q | url_encode %}</script><a href="?{{ q }}">',
      '<script></script><a href="?a%27%3Cb">',
    ],
    [
      '{% assign j = list | json %}<script>{{ j }}</script><p data-a="{{ v | json }}">',
      `<script>[1,2]</script><p data-a="&#34;${html}&#34;">`,
    ],
    [
      '{% head_style do %}p{color:{{ v }}}{% endhead_style %}{% head_style %}',
      '<style media="screen">p{color:a\\27 \\3c b}</style>',
    ],
    [
      '<p title="{{ bold }}"><title>{{ bold }}</title>',
      '<p title="&lt;b&gt;x&lt;/b&gt;"><title>&lt;b&gt;x&lt;/b&gt;</title>',
    ],
    [
      `<p{{ ' a="b>"' | raw }}><p {{ 'a><i' | raw }}><a href="{{ bad | raw }}">`,
      '<p a="b>"><p a&#62;&#60;i><a href=" JavaScript:x">',
    ],
  ]));

test('partials, layouts and blocks are escaped for the place where they print', () => {
  const base = '<title>{% block a %}{% endblock %}</title><script>{% block b %}f({{ v }});{% endblock %}</script>';
  return expectAll([
    [
      {
        main: `{% assign p = 'p' %}{% render 'p', v: v %}<script>{% include p %};'{% render_script 'p' %}'</script>`,
        p: '{{ v }}',
      },
      `${html}<script>"${js}";'${js}'</script>`,
    ],
    [
      {
        main: `{% layout 'base' %}{% block a %}{{ bold }}{% endblock %}{% block b %}{{ block.super }}g({{ v }}){% endblock %}`,
        base,
      },
      `<title>&lt;b&gt;x&lt;/b&gt;</title><script>f("${js}");g("${js}")</script>`,
    ],
    [
      {
        main: `{% layout 'middle' %}{% block c %}{{ v }}{% endblock %}`,
        middle: `{% layout 'base' %}{% block b %}'{% block c %}{% endblock %}'{% endblock %}`,
        base,
      },
      `<title></title><script>'${js}'</script>`,
    ],
    [
      { main: `{% layout 'l' %}<i>{{ v }}</i>`, l: '{{ content }}{% block %}{% endblock %}' },
      `<i>${html}</i><i>${html}</i>`,
    ],
    [{ main: `{% partial 'b.js', v: v %}`, 'b.js': 'f({{ v }}) // end' }, `f("${js}") // end`],
    [
      { main: `<script>{% partial 'a.js', v: v %}</script>`, 'a.js': 'if (1<2) f({{ v }})' },
      `<script>if (1<2) f("${js}")</script>`,
    ],
  ]);
});

test('every URL attribute has its scheme checked, and ordinary URLs pass', async () => {
  const attributes = ['a href', 'a ping', 'img src', 'img srcset', 'form action', 'button formaction', 'video poster'];
  for (const start of [...attributes, 'object data', 'q cite', 'use xlink:href', 'A HREF'])
    assert.equal(await render(`<${start}="{{ bad }}">`, variables), `<${start}="${harmless}">`);
  for (const u of ['https://a.test/b?c=d%20e#f', 'mailto:a@b.test', 'tel:+1', '../a:b', '//a.test', '#a'])
    assert.equal(await render('<a href="{{ u }}">', { u }), `<a href="${u}">`);
  const u = 'data:image/png;base64,AA==';
  await expectAll(
    [
      ['<img src="{{ u }}"><a href="{{ u }}">', `<img src="${u}"><a href="${harmless}">`],
      [
        '<meta http-equiv="refresh" content="0; url={{ bad }}">',
        `<meta http-equiv="refresh" content="0; url=${harmless}">`,
      ],
      ['<meta name="description" content="{{ bad }}">', '<meta name="description" content=" JavaScript:x">'],
      ['<p style="background: url({{ bad }})">', `<p style="background: url(${harmless})">`],
      ['<img srcset="/a.png 1x, {{ bad }} 2x">', `<img srcset="/a.png 1x, ${harmless} 2x">`],
      ['<svg><title><a href="{{ bad }}"></a></title></svg>', `<svg><title><a href="${harmless}"></a></title></svg>`],
      [
        `<a href="/{{ '/a.test' }}"><a href="{{ 'a%20b' | base_url }}?q={{ v }}">`,
        '<a href="/%2Fa.test"><a href="https://site.test/a%20b?q=a%27%3Cb">',
      ],
      ['{% head_script bad %}{% head_script %}', `<script src="${harmless}"></script>`],
    ],
    { u },
  );
});

test('ordinary CSS values print as they are, and others become one name', async () => {
  for (const v of ['#fff', '12px', '50%', 'rgb(0,0,0)', 'calc((1px + 2em) / 2)', '"Times New Roman", serif'])
    assert.equal(await render('<style>p{a:{{ v }}}</style>', { v }), `<style>p{a:${v}}</style>`);
  for (const v of ['red;top:0', 'url(//a.test)', 'expression(a)', 'a}b{', 'rgb(', '"a', 'a/*'])
    assert.match(await render('<style>p{a:{{ v }}}</style>', { v }), /^<style>p\{a:[\w\\ ]+\}<\/style>$/);
});

test('text, JSON and XML are not read as HTML, nor are their partials', async () => {
  const templates = (name) => ({ [name]: `<{{ v }}{% render 'p', v: v %}`, p: '<{{ v }}' });
  for (const [name, value] of [
    ['a.txt', `a'<b`],
    ['a.xml', html],
    ['a.json', js],
  ])
    assert.equal(await render(templates(name), variables, name), `<${value}<${value}`);
});

test('a place that cannot be made safe is an error with its line and a remedy, even if it is not reached', async () => {
  const faults = [
    ['<h{{ n }}>', 3, /tag's name\. Write each tag out/],
    ['<p {{ v }}="a">', 4, /attribute's name belongs\. Write the name out/],
    [
      '<p>{% if on %}<script>{% endif %}{{ v }}</script>',
      4,
      /Branches end in different places: in a script, and in text/,
    ],
    ['<script>{% for i in list %}"{% endfor %}{{ v }}</script>', 9, /Branches end in different places/],
    ['<script>"\\{{ v }}"</script>', 11, /follows a backslash/],
    ['<a href="{{ v }}{{ v }}:{{ v }}">', 25, /make up this URL's scheme/],
    ['<a href="data:text/html,{{ v }}">', 25, /a browser may run/],
    ['<a href="javascript:{{ v }}">', 21, /the code of a javascript: URL/],
    ['<p a={{ v }}{{ v }} b>', 20, /Put its value in quotes/],
    ['{% capture c %}a <a href="{% endcapture %}', 18, /This capture starts in text, but ends in/],
  ];
  for (const [source, column, message] of faults) {
    const error = await render(`{% if false %}\n${source}{% endif %}`, variables).then(assert.fail, (it) => it);
    assert.equal(error.code, 'TEMPLATE_UNSAFE');
    assert.match(error.message, message);
    assert.match(error.message, new RegExp(`file:main.liquid, line:2, col:${column}$`));
  }
  const unreached = { main: `{% if false %}<script>{% render 'p' %}</script>{% endif %}`, p: '"{{ v }}' };
  await assert.rejects(render(unreached), /starts in a script, but ends in a double-quoted string.*file:p.liquid/);
});

test('a replaced URL is logged once, briefly, and as text', async (t) => {
  const plugins = [view({ escaping: 'contextual' })];
  const app = await bootPage(t, '<a href="{{ u }}">', { u: `javascript:\n${'a'.repeat(999)}` }, { plugins });
  for (let round = 0; round < 2; round++) assert.equal((await app.get('/')).body, `<a href="${harmless}">`);
  assert.equal(app.logged.length, 1);
  assert.match(app.logged[0].msg, /^index\/index.liquid:1:10: the URL "javascript:\\na{68}" has an unsafe scheme/);
});

test('a value with a million spaces is printed in a script', async () => {
  const value = ' '.repeat(1_000_000);
  const render = await contextual();
  assert.ok((await render('<script>a = {{ value }}</script>', { value })) === `<script>a = "${value}"</script>`);
});

test('a refusal by a php_ filter quotes only the start of a long value', async () => {
  const render = await contextual();
  await assert.rejects(
    render("{{ 'a' | php_mb_strlen: value }}", { value: 'x'.repeat(100_000) }),
    ({ message }) => message.includes('TEMPLATE_UNSUPPORTED') && message.length < 1000,
  );
});

test("an application's own tag is escaped for its place, even with the name of one of ours", async () => {
  const own = await contextual({ configureLiquid: (liquid) => liquid.registerTag('share', Twice) });
  const link = `<a href="${harmless}"></a>`;
  assert.equal(await own('{% share %}<a href="{{ bad }}"></a>{% endshare %}', variables), link + link);
});

test('a script that a library runs later is escaped as a script', () =>
  expectAll(
    ['text/plain', 'text/partytown'].map((type) => [
      `<script type="${type}">f({{ v }}, '{{ v }}')</script>`,
      `<script type="${type}">f("${js}", '${js}')</script>`,
    ]),
  ));

test('a slash after the head of a "for await" starts a regular expression', () =>
  expectAll([
    ["<script>for await (x of y) /'/.test({{ v }})</script>", `<script>for await (x of y) /'/.test("${js}")</script>`],
    ["<script>await (x) / 2; f('/', {{ v }})</script>", `<script>await (x) / 2; f('/', "${js}")</script>`],
  ]));
