import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { asFunction, asValue, Markup, ViewHelper } from 'forecourt';
import { boot, bootAction, coded, controller, plugin, project } from '../support/app.js';
import { parsed } from '../support/html.js';
import { failure, rendered } from '../support/views.js';

const variables = {
  none: undefined,
  wishes: [{ id: 1 }, { id: 2 }],
  sizes: { s: 'Small', Large: { l: 'L' } },
  query: { q: 'a b' },
  link: new Markup('<a>x</a>'),
};
const options = {
  views: { row: '<i>{{ id }}{{ wish.id }}{{ mark }} {{ partialCounter }}/{{ partialTotalCount }}{{ wishes }}</i>' },
  resources: {
    router: { baseUrl: '/shop', routes: { wish: { route: 'wish/:id' } } },
    locale: { messages: { de: { hi: 'Hallo <%{name}>', order: '%2$s, %s %%', Home: 'Start' } } },
    navigation: {
      pages: {
        home: { label: 'Home', controller: 'index', pages: [{ label: 'Wish', route: 'wish', params: { id: '7' } }] },
      },
    },
  },
};

const inLiquid = [
  [
    "{% head_title 'b' %}{{ 'a' | head_title: placement: 'prepend' }}{% head_title none %}{% head_title do %}c{% endhead_title %}{% head_title separator: '-' %}",
    '<title>a-b-c</title>',
  ],
  [
    "{% head_meta 'utf-8' %}{% head_meta http-equiv: 'refresh', content: 9 %}{% head_meta http-equiv: 'refresh', content: 5, placement: 'set' %}{% head_meta %}",
    '<meta charset="utf-8"><meta http-equiv="refresh" content="5">',
  ],
  [
    "{% head_link '/a.css', index: 9 %}{% head_link rel: 'icon', href: '/i', index: 1 %}{% head_link none %}{% head_link %}",
    '<link rel="icon" href="/i"><link rel="stylesheet" href="/a.css" media="screen">',
  ],
  [
    "{% head_script ('a.js' | base_url), defer: true, async: false %}{% inline_script type: 'module' do %}go();{% endinline_script %}{% head_script %}|{% inline_script %}",
    '<script src="/shop/a.js" defer></script>|<script type="module">go();</script>',
  ],
  [
    "{% placeholder 'side', 'a' %}{% placeholder 'side', clear: true %}{% placeholder 'side', 'b' %}{{ 'side' | placeholder }}",
    'b',
  ],
  [
    "{{ 'hi' | t: name: '&' }} {{ 'hi' | t: name: link }} {{ 'order' | t: 'a', 'b' }} {{ '100% new' | t }}",
    'Hallo &lt;&amp;&gt; Hallo &lt;<a>x</a>&gt; b, a % 100% new',
  ],
  [
    "{% doctype %}{% base_url %} {{ '//other.test' | base_url }} {% server_url %} {{ 'a' | base_url | server_url }}",
    '<!DOCTYPE html>/shop /shop/other.test http://site.test http://site.test/shop/a',
  ],
  [
    "{% url 'wish', id: 7, query: query %} {{ 'wish' | url: params: wishes.last }} {% url page: 2 %}",
    '/shop/wish/7?q=a+b /shop/wish/2 /shop/index/index/page/2',
  ],
  [
    "{% partial_loop 'row', wishes, mark: '!' %}{% partial_loop 'row', wishes, as: 'wish' %}{% partial_loop 'row', none %}",
    '<i>1! 1/2</i><i>2! 2/2</i><i>1 1/2</i><i>2 2/2</i>',
  ],
  [
    "{{ wishes | map: 'id' | html_list: ordered: true, class: 'n' }}{% form_errors none %}{% form_errors query %}",
    '<ol class="n"><li>1</li><li>2</li></ol><ul class="errors"><li>a b</li></ul>',
  ],
  [
    "{% form_text 'e', type: 'email', data-a: false, aria-label: 'E' %}{% form_file 'f', 'x' %}{% form_button 'b' do %}<b>Go</b>{% endform_button %}",
    '<input type="email" name="e" id="e" value="" data-a="false" aria-label="E"><input type="file" name="f" id="f"><button type="button" name="b" id="b"><b>Go</b></button>',
  ],
  [
    "{% form_select 's', 'l', options: sizes %}",
    '<select name="s" id="s"><option value="s">Small</option><optgroup id="s-optgroup-Large" label="Large"><option value="l" selected>L</option></optgroup></select>',
  ],
  [
    "{% form_multi_checkbox 'm', 's', options: sizes, label_class: 'c' %}",
    '<label class="c"><input type="checkbox" name="m[]" id="m-s" value="s" checked>Small</label><br><label class="c"><input type="checkbox" name="m[]" id="m-l" value="l">L</label>',
  ],
  [
    "{% url 'wish', id: 'a/b', encode: false %} {% url 'wish', id: 'a/b', query: none %}",
    '/shop/wish/a/b /shop/wish/a%2Fb',
  ],
  [
    "{% form_checkbox 'a', '0' %}{% form_checkbox 'b[]', 0 %}",
    '<input type="hidden" name="a" value="0"><input type="checkbox" name="a" id="a" value="1"><input type="checkbox" name="b[]" id="b" value="0">',
  ],
  [
    "{% form_checkbox 'a[]', true, checked_value: 'y' %}{% form_checkbox 'b[]', true %}{% form_checkbox 'c[]', false %}",
    '<input type="checkbox" name="a[]" id="a" value="y" checked><input type="checkbox" name="b[]" id="b" value="1" checked><input type="checkbox" name="c[]" id="c" value="1">',
  ],
  [
    "{% menu ul_class: 'm' %}{% breadcrumbs min_depth: 0 %}",
    '<ul class="m"><li class="active"><a href="/shop/">Start</a><ul><li><a href="/shop/wish/7">Wish</a></li></ul></li></ul>Start',
  ],
];

for (const [script, expected] of inLiquid) {
  test(script, async (t) => assert.deepEqual(parsed(await rendered(t, script, variables, options)), parsed(expected)));
}

for (const [script, part] of [
  ["{% url 'wish', id: 1, query: 'a=b' %}", 'query for the route "wish"'],
  ["{% url 'wish', 7 %}", 'Got 7'],
  ["{% url 'wish', params: 'id=7' %}", 'Got "id=7"'],
  ["{% form_select 'a', 'x', wishes %}", 'options: list'],
  ["{% form_text 'a', 'x', 'wide' %}", 'Got "wide"'],
  ["{% form_text 'a', attrs: 'wide' %}", 'Got "wide"'],
  ["{% form_select 'a', options: wishes %}", '{ id } with no value'],
  ["{% form_radio 'a', options: 'a,b' %}", 'only "a,b"'],
  ["{{ 'https://cdn.test/a.css' | asset_url }}", 'https://cdn.test/a.css'],
  ["{{ 'https://cdn.test/a.css' | base_url }}", 'a path on this site'],
]) {
  test(`${script} is refused`, async (t) => {
    coded('ARGUMENT_INVALID', part)(await failure(t, script, variables, options));
  });
}

test("a textarea keeps its first newline, and XHTML's tags close themselves", async (t) => {
  const page = await rendered(
    t,
    "{% form_textarea 'a', text %}{% form_hidden 'b' %}",
    { text: '\nx' },
    { resources: { view: { doctype: 'xhtml1_strict' } } },
  );
  assert.deepEqual([parsed(page)[0].children, page.endsWith(' />')], [['\nx'], true]);
});

test("plugins and controllers call the same helpers, and a request's changes to the navigation stay its own", async (t) => {
  const early = plugin('early', { routeStartup: ({ view }) => view.helpers.headTitle('Site') });
  const app = await bootAction(
    t,
    async function () {
      const { helpers } = this.view;
      helpers.headTitle.prepend('Page');
      helpers.placeholder.get('side').append(await helpers.partial('row', { id: 7 }));
      const label = this.getParam('label');
      if (label) this.exchange.navigation.find((page) => page.label === 'Wish').label = label;
    },
    {
      ...options,
      plugins: [early],
      views: {
        row: '<i>{{ id }}</i>',
        'index/index': "{% head_title separator: '/' %}{% placeholder 'side' %}{% menu min_depth: 1 %}",
      },
    },
  );
  for (const [url, label] of [
    ['/?label=Pan', 'Pan'],
    ['/', 'Wish'],
  ]) {
    assert.equal(
      (await app.get(url)).body,
      `<title>Page/Site</title><i>7</i><ul class="navigation"><li><a href="/shop/wish/7">${label}</a></li></ul>`,
    );
  }
});

const helperFile = (body, base = 'ViewHelper') =>
  `import { ${base} } from 'forecourt'; export default class extends ${base} { ${body} }`;

test("one's own helpers are found in their folders and in added ones, get services, and may be async", async (t) => {
  const root = project(t, {
    'application/views/helpers/PriceTag.js': helperFile(
      'constructor({ currency, who }) { super(); this.unit = currency + who; } async direct(n, { decimals = 0 } = {}) { return n.toFixed(decimals) + this.unit; }',
    ),
    'application/layouts/helpers/year.js': helperFile('direct() { return 2001; }'),
    'library/view/Added.js': helperFile("direct() { return 'added'; }"),
    'library/action/Added.js': helperFile("async direct() { return 'action'; }", 'ActionHelper'),
    'package/views/helpers/Packaged.js': helperFile("direct() { return 'packaged'; }"),
  });
  const library = plugin('library', {
    async boot({ modules }) {
      await modules.addViewHelpers(join(root, '../library/view'));
      await modules.addActionHelpers(join(root, '../library/action'));
      await modules.add('audit', { directory: join(root, '../package') });
    },
  });
  const app = await bootAction(
    t,
    async function () {
      return { from: await this.helpers.added() };
    },
    {
      root,
      plugins: [library],
      services: { currency: asValue('<'), who: asFunction(({ request }) => request.getParam('who')).scoped() },
      views: {
        'index/index':
          '{{ 2 | price_tag: decimals: 1 }} {% price_tag 3 %} {% year %} {% added %} {% packaged %} {{ from }}',
      },
    },
  );
  assert.equal((await app.get('/?who=a')).body, '2.0&lt;a 3&lt;a 2001 added packaged action');
});

const saying = (text) =>
  class extends ViewHelper {
    direct() {
      return text;
    }
  };

test("one that overrides a built-in does so in layouts and partials too, and a module's only there", async (t) => {
  const uses = "{% doctype %}{{ 'a' | t }}{% menu %}";
  const parts = {
    controllers: { index: controller({ indexAction() {} }) },
    views: { 'index/index': `${uses} {% render 'row' %} {% partial 'row' %}`, row: uses },
  };
  const app = await boot(t, {
    ...parts,
    layouts: { layout: `${uses} {{ content }}` },
    viewHelpers: { doctype: saying('D'), t: saying('T'), menu: saying('M') },
    modules: { admin: { ...parts, viewHelpers: { doctype: saying('A') } } },
  });
  assert.deepEqual([(await app.get('/')).body, (await app.get('/admin')).body], ['DTM DTM DTM DTM', 'ATM ATM ATM ATM']);
  await assert.rejects(boot(t, { viewHelpers: { odd: class {} } }), coded('HELPER_INVALID', '"odd"', 'ViewHelper'));
});

test("the application's templates win over those of a plugin's module", async (t) => {
  const root = project(t, { 'application/modules/audit/views/scripts/row.liquid': 'ours' });
  const parts = {
    controllers: { index: controller({ indexAction() {} }) },
    views: { 'index/index': "{% render 'row' %}", row: 'theirs' },
  };
  const app = await boot(t, {
    root,
    plugins: [plugin('audit', { boot: ({ modules }) => modules.add('audit', parts) })],
  });
  assert.equal((await app.get('/audit')).body, 'ours');
});
