import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import { project, projectRoot, tempFolder } from '../../support/app.js';
import { forecourtIn } from '../../support/command.js';

const inApplication = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([path, text]) => [path.startsWith('/') ? path.slice(1) : `application/${path}`, text]),
  );
const findingsIn = async (folder) => {
  const { out, err } = await forecourtIn(folder)('check', '--json');
  assert.ok(out.startsWith('['), out + err);
  return JSON.parse(out).filter(({ kind }) => kind === 'template');
};

/** A template's line that ends in `!! text` must have one finding with that text. No other line may have any. */
async function expectMarked(t, files) {
  const all = inApplication(files);
  const folder = tempFolder(t, { 'package.json': '{"type":"module"}', 'node_modules/.keep': '', ...all });
  symlinkSync(projectRoot, join(folder, 'node_modules/forecourt'));
  for (const name of ['typescript', 'liquidjs', 'zod', '@types'])
    symlinkSync(join(projectRoot, 'node_modules', name), join(folder, 'node_modules', name));
  const findings = await findingsIn(folder);
  const expected = Object.entries(all).flatMap(([file, text]) =>
    text
      .split('\n')
      .flatMap((line, at) => (line.includes(' !! ') ? [[`${file}:${at + 1}:`, line.split(' !! ')[1]]] : [])),
  );
  const fits = ({ message }, [place, text]) => message.startsWith(place) && message.includes(text);
  const missed = expected.filter((it) => findings.filter((finding) => fits(finding, it)).length !== 1);
  const stray = findings.filter((finding) => !expected.some((it) => fits(finding, it))).map(({ message }) => message);
  assert.deepEqual({ missed, stray }, { missed: [], stray: [] });
  return findings;
}

const controller = (name, body, above = '') =>
  `import { Controller, Markup } from 'forecourt';\n${above}\nexport default class ${name}Controller extends Controller {\n${body}\n}`;

describe('check compares templates with types', { concurrency: 2 }, () => {
  test('with escaping by context, an object may print where it becomes JSON', (t) =>
    expectMarked(t, {
      'configs/application.ini': 'resources.view.escaping = contextual',
      'controllers/IndexController.ts': controller('Index', `indexAction() { return { shop: { name: 'a' } }; }`),
      'views/scripts/index/index.liquid': `<script>const shop = {{ shop }}; {% render 'setup', shop: shop %}</script>
        <a onclick="show({{ shop }})">{% inline_script do %}show({{ shop }}){% endinline_script %}</a>
        <script>const name = '{{ shop }}';</script> !! no text to print
        <script>const name = {{ shop.nmae }};</script> !! no property "nmae"
        <p>{{ shop }}</p> !! no text to print`,
      'views/scripts/setup.liquid': 'start({{ shop }});',
    }));

  test('values: members, loops, filters, partials and layouts', async (t) => {
    const findings = await expectMarked(t, {
      'controllers/IndexController.ts': controller(
        'Index',
        `async indexAction() {
          const tree: Tree = { name: 'a', children: [] };
          return { user: new User(), users: [new User()], when: new Date(), html: new Markup('<b>'), tree, loose: JSON.parse('1'),
            prices: new Map([['tea', 3]]), tags: new Set(['a']), byId: {} as Record<string, User>, later: Promise.resolve({ a: 1 }),
            drop: new Tools(), hidden: new Hidden(), pet: null as { bark: string } | { purr: string } | null, counts: { open: 1, done: 2 },
            call: () => ({ b: 1 }), link: new URL('http://localhost') };
        }
        framedAction() { return { items: [{ id: 1 }] }; }`,
        `import { Drop } from 'liquidjs';
        interface Tree { name: string; children: Tree[] }
        class User { name = 'Ada'; private age = 3; address = { city: 'x' }; get initial() { return 'A'; } fullName() { return ''; } }
        class Tools extends Drop { hammer() { return { weight: 1 }; } }
        class Hidden { secret = 1; toLiquid() { return { shown: 1 }; } }`,
      ),
      'views/helpers/Basket.ts': `import { ViewHelper } from 'forecourt';
        export default class Basket extends ViewHelper { async direct() { return { total: 1 }; } }`,
      'views/scripts/index/index.liquid': `{{ user.nmae }} !! Did you mean "name"?
        {{ user.name }}{{ user.age }}{{ user.initial }}{{ user['name'].size }}{{ user[loose].x }}{{ users[0].name }}{{ users.length }}
        {{ when }}{{ when | date: '%Y' }}{{ html }}{{ link }}{{ link.host }}{{ loose.a.b }}{{ pet.bark }}{{ pet.purr }}{{ user | json }}
        {{ later.a }}{{ call.b }}{{ drop.hammer.weight }}{{ hidden.shown }}{{ byId.any.name }}{{ prices.size }}{{ tags.size }}
        {% if users == empty or user.name == blank or pet == nil %}{% endif %}{% increment n %}{{ n }}
        {{ user.fullName }} !! is a method
        {{ when.getFullYear }} !! is a method
        {{ hidden.secret }} !! no property "secret"
        {{ later.b }} !! no property "b"
        {{ prices.tea }} !! Object.fromEntries
        {{ byId.any.nmae }} !! no property "nmae"
        {{ user.address }} !! no text to print
        {{ users.name }} !! Its items have one
        {% for p in prices %}{{ p[0] }}{{ p.last }}{% endfor %}{% for tag in tags %}{{ tag }}{{ forloop.index }}{% endfor %}
        {% for c in counts %}{{ c[0] }}{% endfor %}{% for i in (1..3) limit: 2 offset: continue %}{{ i }}{% endfor %}
        {% for pair in byId %}{{ pair[1].nmae }}{% endfor %} !! no property "nmae"
        {% for u in user %}{{ u.name }}{% endfor %} !! not a list
        {% for u in users %}{{ forloop.indx }}{% endfor %} !! Did you mean "index"?
        {{ u }} !! no variable "u"
        {% tablerow u in users cols: 2 %}{{ tablerowloop.col }}{{ u.nope }}{% endtablerow %} !! "nope"
        {% assign previous = false %}{% for u in users %}{{ previous.name }}{{ seen }}{% assign previous = u %}{% assign seen = 1 %}{% endfor %}
        {{ users | map: 'address.city' | join }}{{ users | where: 'name', 'x' | size }}{{ users | sum: 'age' }}
        {{ users | map: 'nmae' | join }} !! no property "nmae"
        {% assign one = users | sort: 'name' | reverse | first %}{{ one.nope }} !! "nope"
        {% assign groups = users | group_by: 'name' %}{% for g in groups %}{{ g.name }}{{ g.items[0].nope }}{% endfor %} !! "nope"
        {% assign mine = 1 | basket %}{{ mine.totl }} !! Did you mean "total"?
        {% liquid
          assign x = user.address
          echo x.town %} !! "town"
        {% render 'tree', node: tree %}{% render 'row' for users as person %}{% render 'row' with user as person, compact: true %}
        {% partial 'fields', user, extra: 1 %}{% partial_loop 'fields', users %}{% partial_loop 'row', users, as: 'person' %}
        {% render 'row' %} !! needs "person"
        {% include 'setter' %}{{ fromInclude }}
        {% render 'card', title: 'a' %}{% render 'card', title: 'a', note: user.name %}
        {% render 'card' %} !! needs "title"
        {% render 'card', title: 'a', colour: 1 %} !! no @param "colour"
        {% render 'outsider' %}{% render loose, anything: 1 %}`,
      'views/scripts/tree.liquid': `{{ node.name }}{% for child in node.children %}{% render 'tree', node: child %}{% endfor %}
        {{ node.parent }} !! Reached from application/views/scripts/index/index.liquid:`,
      'views/scripts/row.liquid': '{{ person.name }}{% if compact or wide %}{% endif %}{{ size | default: 1 }}',
      'views/scripts/fields.liquid':
        '{{ name }}{{ initial }}{{ extra }}{{ partialCounter }}\n{{ nope }} !! no variable "nope"',
      'views/scripts/setter.liquid': '{% assign fromInclude = user.name %}',
      'views/scripts/outsider.liquid': '{{ user.name }} !! pass user: user',
      'views/scripts/card.liquid':
        '{% doc %}\n@param {string} title - Its title.\n@param [note]\n{% enddoc %}{{ title }}{{ note }}',
      'views/scripts/unused.liquid': '{{ whatever.it.is }}{% for a in b %}{{ a.c }}{% endfor %}',
      'views/scripts/declared.liquid':
        '{% doc %}@param {number} count{% enddoc %}{{ count }}\n{{ cuont }} !! Did you mean "count"?',
      'views/scripts/index/framed.liquid': `{% layout 'frame', heading: 'a' %}{% assign early = 1 %}
        {% block row %}{{ item.id }}{{ heading }}{{ early }}{{ block.super }}{% endblock %}
        {% block foot %}{{ itmes }}{% endblock %} !! Did you mean "items"?`,
      'layouts/scripts/frame.liquid':
        '{{ heading }}{% for item in items %}{% block row %}{% endblock %}{% endfor %}{% block foot %}{% endblock %}',
      'layouts/scripts/layout.liquid':
        '{{ content }}{{ segments.side }}{{ user.name }}{{ items.size }}{% if banner %}{% endif %}\n{{ nobody }} !! "nobody"',
    });
    const { file, line, column } = findings.find(({ message }) => message.includes('"user" has no property "nmae"'));
    assert.deepEqual([file, line, column], ['application/views/scripts/index/index.liquid', 1, 9]);
  });

  test('variables: hooks, base classes, forwards, plugins, packages, mail and routes', async (t) => {
    await expectMarked(t, {
      'configs/application.ini': `[production]
resources.view.globals.site = "x"
resources.router.routes.item.route = "item/:id/:tab"
resources.router.routes.item.defaults.controller = shop
resources.router.routes.item.defaults.action = item
resources.router.routes.item.defaults.tab = main
resources.router.routes.local.route = "in/:region"
resources.router.routes.local.defaults.controller = shop
resources.router.routes.local.defaults.action = item
[development : production]`,
      'plugins/extra.ts': `import { definePlugin } from 'forecourt';
        export default definePlugin({ name: 'extra', hooks: () => ({ routeStartup(exchange) {
          exchange.view.assign({ fromPlugin: 1 }); exchange.view.globals.me = { name: 'a' }; exchange.globalParams.region = 'eu'; } }) });`,
      '/node_modules/banner/package.json': '{"name":"banner","type":"module","peerDependencies":{"forecourt":"*"}}',
      '/node_modules/banner/index.js':
        "export default { name: 'banner', hooks: () => ({ preDispatch({ view }) { view.assign('fromPackage', 1); } }) };",
      'controllers/Base.ts': `import { Controller } from 'forecourt';
        export class Base extends Controller { override init() { this.menu(); } menu() { this.view.variables.menu = ['a']; } }`,
      'controllers/ShopController.ts': `import { Base } from './Base.js';
        export default class ShopController extends Base {
          override init() { super.init(); this.view.assign('fromInit', 1); }
          indexAction(): object | undefined { if (this.getParam('a')) return; this.#more(); return { a: 1 }; }
          #more() { const { view } = this; view.assign({ more: 1 }); }
          itemAction() { this.view.assign('carried', 1); this.forward({ action: 'next' }); }
          nextAction() { return { own: 1 }; }
          async otherAction() { this.view.assign('b', 1); await this.render({ action: 'chosen' }); }
          spreadAction() { return { ...JSON.parse('{}'), known: { a: 1 } }; }
          computedAction() { this.view.assign(this.requireParam('n'), 1); }
          async mailAction() {
            this.exchange.services.mail.sendLater({ to: 'a@example.com', subject: 'a', template: 'mail/hi', data: { who: { name: 'a' } } });
            this.json(await this.view.render('piece', { bit: 1 }));
          }
        }`,
      'views/scripts/shop/index.liquid': `{{ a }}{{ more }}{{ menu | join }}{{ fromInit }}{{ fromPlugin }}{{ fromPackage }}{{ site }}{{ me.name }}
        {% url 'item', id: 1 %}{% url 'item', params: me %}{% url 'local' %}
        {% url 'item' %} !! needs "id"
        {{ own }} !! no variable "own"
        {{ me.nmae }} !! "nmae"`,
      'views/scripts/shop/index.ajax.liquid': '{{ a }}\n{{ b }} !! no variable "b"',
      'views/scripts/shop/next.liquid': `{{ carried }}{{ own }}{% url 'item' %}
        {% url 'item', reset: true %} !! needs "id"
        {{ more }} !! no variable "more"`,
      'views/scripts/shop/chosen.liquid': '{{ b }}\n{{ c }} !! no variable "c"',
      'views/scripts/shop/spread.liquid': '{{ anything }}\n{{ known.b }} !! no property "b"',
      'views/scripts/shop/computed.liquid': '{{ anything }}',
      'views/scripts/mail/hi.txt.liquid': '{{ subject }}{{ who.name }}{{ site }}\n{{ whom }} !! no variable "whom"',
      'views/scripts/piece.liquid': '{{ bit }}{{ menu | join }}\n{{ bit.x }} !! a number',
      'views/scripts/error/error.liquid': '{{ status }}{{ title }}{{ message }}{{ details }}',
    });
  });

  test('JavaScript gets what can be inferred, and converted templates are left alone', async (t) => {
    await expectMarked(t, {
      'controllers/IndexController.js': controller(
        'Index',
        `indexAction() { const data = { wish: { title: 'a' } }; data.late = 1; data.wish.extra = 2; return data; }
        async looseAction() { return { row: await this.exchange.services.store.find(), empty1: {}, list: [] }; }
        phpAction() { return { rows: [{ a: 1 }] }; }`,
      ),
      'views/scripts/index/index.liquid':
        '{{ wish.title }}{{ late }}{{ wish.extra }}\n{{ wish.titel }} !! Did you mean "title"?',
      'views/scripts/index/loose.liquid': '{{ row.a.b }}{{ empty1.a }}{% for a in list %}{{ a.b }}{% endfor %}',
      'views/scripts/index/php.liquid': `{% php_rules %}{% if notice %}{{ notice }}{% endif %}{% assign n = 1 %}{% share n %}
        {% for each in rows %}{{ forloop.key }}{{ each.b | raw }}{% endfor %} !! no property "b"
        {% for row in rows %}{{ row.a }}{% endfor %}{% render_script 'index/loose' %}`,
    });
  });

  test('a project without TypeScript, or with one that has no compiler API, gets a note', async (t) => {
    const page = { 'application/views/scripts/index/index.liquid': '{{ a }}' };
    const native = { 'node_modules/typescript/index.js': "exports.version = '7.0.0';" };
    const [without, newer] = await Promise.all(
      [page, { ...page, ...native }].map((files) => findingsIn(dirname(project(t, files)))),
    );
    assert.deepEqual(
      [...without, ...newer].map(({ level }) => level),
      ['note', 'note'],
    );
    assert.match(without[0].message, /skipped, as the project has no TypeScript/);
    assert.match(newer[0].message, /skipped.*version 7\.0\.0/);
  });
});
