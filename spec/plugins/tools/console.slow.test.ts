import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { boot, project, tempFolder } from '../../support/app.js';
import { forecourtIn } from '../../support/command.js';

function site(t, files) {
  const root = project(
    t,
    Object.fromEntries(Object.entries(files).map(([path, text]) => [`application/${path}`, text])),
  );
  const forecourt = forecourtIn(dirname(root));
  const json = async (...args) => JSON.parse((await forecourt(...args, '--json')).out);
  return { root, forecourt, json };
}

const routesIni = (routes) =>
  Object.entries(routes)
    .flatMap(([name, keys]) =>
      Object.entries(keys).map(([key, value]) => `resources.router.routes.${name}.${key} = "${value}"`),
    )
    .join('\n');
const to = (action, controller = 'wishes') => ({ 'defaults.controller': controller, 'defaults.action': action });

const shop = {
  'configs/application.ini': `[production]
    resources.maintenance = on
    resources.auth.login.controller = wishes
    resources.auth.login.action = enter
    mail.password = hunter2
    mail.url = "smtp://me:hunter2@mail"
    ${routesIni({
      wish: { route: 'wish/:id', ...to('show') },
      numbered: { route: 'wish/:id', 'reqs.id': '\\d+', ...to('show') },
      longer: { route: 'wish/:id/edit', ...to('show') },
      posted: { route: 'wish/:id', methods: 'POST', ...to('job') },
    })}`,
  'controllers/WishesController.js': `import { writeFileSync } from 'node:fs';
    import { authorize, Controller, deadline } from 'forecourt';
    export default class WishesController extends Controller {
      static annotations = { showAction: [authorize('admin')], jobAction: [authorize(), deadline(1)] };
      constructor() { super(); writeFileSync('built', ''); }
      enterAction() {}
      showAction() {}
      async jobAction() {
        await new Promise((resolve) => setTimeout(resolve, 20));
        this.exchange.services.log.info('working');
        const { state, secure, host } = this.exchange.ctx;
        this.response.body = Buffer.concat([Buffer.from([this.getParam('a'), state.console, secure, host].join()), Buffer.of(255)]);
      }
    }`,
  'views/scripts/wishes/show.liquid': '',
  'layouts/scripts/layout.liquid': '{{ content }}',
  'modules/admin/plugins/greeter.js': `export default { name: 'greeter', stackIndex: 5, hooks: () => ({
    guard() {},
    boot: ({ consoleCommands }) => consoleCommands.add('greet all', {
      description: 'say hello', arguments: '<names...>', options: { '--in-full': 'at length' }, reports: true,
      run: ({ args, options }, { env }) => ({ text: 'hello', data: [args, options.inFull, env], exitCode: 3 }),
    }),
  }) };`,
};

test('routes, plugins and config report what the application has', async (t) => {
  const { forecourt, json } = site(t, shop);
  const [routes, plugins, config] = await Promise.all([
    forecourt('routes'),
    json('plugins'),
    forecourt('config', 'MAIL'),
  ]);
  assert.match(
    routes.out,
    /^Name.*\nposted +POST +\/wish\/:id +default\/wishes\/job\nlonger.*\nnumbered.* id = \\d\+\nwish.*\ndefault/,
  );
  assert.deepEqual(plugins.events.guard.slice(-2), [
    { name: 'acl', stackIndex: -10_050, modules: null },
    { name: 'greeter', stackIndex: 5, modules: ['admin'] },
  ]);
  assert.equal(config.out, '; production\nMAIL.password = "***"\nMAIL.url = "smtp://me:***@mail"\n');
});

test('explain tells why each route fails and what would run, and runs nothing', async (t) => {
  const { root, forecourt, json } = site(t, shop);
  const [found, missing] = await Promise.all([
    json('explain', '/wish/kite', 'a=1'),
    forecourt('explain', 'wishes/shwo'),
  ]);
  assert.deepEqual(found.routes, [
    { name: 'posted', whyNot: 'it takes POST, not GET' },
    { name: 'longer', whyNot: 'the path ends before "edit"' },
    { name: 'numbered', whyNot: '"kite" does not fit :id, which must match \\d+' },
    { name: 'wish' },
  ]);
  assert.deepEqual([found.params.id, found.params.a, found.controller.method], ['kite', '1', 'showAction']);
  assert.deepEqual(
    [found.controller.file, found.script.file, found.layout.file],
    ['controllers/WishesController.js', 'views/scripts/wishes/show.liquid', 'layouts/scripts/layout.liquid'].map((it) =>
      join(root, it),
    ),
  );
  assert.deepEqual(
    [found.guards.annotations, found.guards.plugins.includes('greeter')],
    [[{ name: 'authorize', value: ['admin'] }], false],
  );
  assert.deepEqual([missing.code, /Outcome +404.*Did you mean "show"/.test(missing.out)], [1, true]);
  assert.equal(existsSync(join(root, '../built')), false);
});

test('explain knows contexts and methods, and leaves the log alone', async (t) => {
  const { root, forecourt, json } = site(t, {
    'configs/application.ini': `[production]
      resources.log.access = on
      resources.log.destination = APPLICATION_PATH "/site.log"
      resources.contextSwitch.contexts.rss.type = application/rss+xml`,
    'controllers/IndexController.js': `import { Controller, contexts, methods } from 'forecourt';
      export default class extends Controller {
        static annotations = { indexAction: [contexts('json', 'rss'), methods('GET')] };
        indexAction() {}
      }`,
    'views/scripts/index/index.rss.liquid': '',
    'layouts/scripts/layout.liquid': '',
  });
  const [rss, accepted, data, unknown, posted, refused] = await Promise.all([
    json('explain', '/', 'format=rss'),
    json('explain', '-H', 'Accept: application/rss+xml', '/', '-H', 'X-Other: 1', 'at=12:30'),
    forecourt('explain', '/', 'format=json'),
    json('explain', '/', 'format=atom'),
    json('explain', '/', '-X', 'POST'),
    forecourt('explain', '/', '-X', 'POST'),
  ]);
  assert.deepEqual([rss.context.name, rss.script.name, rss.layout], ['rss', 'index/index.rss.liquid', undefined]);
  assert.deepEqual([accepted.context, accepted.script, accepted.params.at], [rss.context, rss.script, '12:30']);
  assert.match(refused.out, /asked in turn: .*\nOutcome +405/);
  assert.match(data.out, /Context +json, as application\/json\nView script +none.*\nLayout +none/);
  assert.deepEqual(
    [unknown, posted].map((it) => [it.fails, it.outcome.slice(0, 3)]),
    [
      [true, '406'],
      [true, '405'],
    ],
  );
  assert.equal(existsSync(join(root, 'site.log')), false);
});

test('run prints only the body, and guards apply', async (t) => {
  const { forecourt } = site(t, shop);
  const job = ['run', 'https://shop.test/wish/7', 'a=x=1', '-X', 'post'];
  const [done, refused] = await Promise.all([forecourt(...job, '--as', '{"name":"cron"}'), forecourt(...job)]);
  assert.deepEqual([done.code, done.out, JSON.parse(done.err).msg], [0, 'x=1,true,true,shop.test\xff', 'working']);
  assert.deepEqual([refused.code, refused.err], [1, 'The answer is 401.\n']);
});

test('the commands use an allowed host, and tell who answered and what failed', async (t) => {
  const { forecourt } = site(t, {
    'configs/application.ini': `[production]
      resources.proxy.allowedHosts = shop.test
      resources.layout.layout = gone
      resources.log.destination = APPLICATION_PATH "/site.log"`,
    'controllers/IndexController.js':
      "import { Controller } from 'forecourt'; export default class extends Controller { indexAction() {} }",
    'views/scripts/index/index.liquid': '',
  });
  const [ran, explained, checked] = await Promise.all([
    forecourt('run', '/'),
    forecourt('explain', 'http://other.test/'),
    forecourt('check'),
  ]);
  assert.match(ran.err, /^The answer is 500\.\nTEMPLATE_NOT_FOUND: There is no "gone\.liquid"/);
  assert.match(explained.out, /The plugin "proxy" answers 400 before routing/);
  assert.match(checked.out, /^problem +resources\.layout\.layout is "gone"/);
});

test('down and up switch a running site, though its bootstrap would now fail', async (t) => {
  const step = "export default { db() { if (process.argv.includes('down')) throw new Error('no database'); } };";
  const { root, forecourt } = site(t, { ...shop, 'bootstrap.js': step });
  const app = await boot(t, { root });
  const answer = async () => (await app.services.maintenance.status(), app.get('/'));
  assert.equal((await forecourt('down', '--retry-after', '60', '--message', 'Back soon')).code, 0);
  const { status, headers, body } = await answer();
  assert.deepEqual([status, headers['retry-after'], body.includes('Back soon')], [503, '60', true]);
  assert.deepEqual([(await forecourt('up')).out, (await answer()).status], ['The site is up.\n', 404]);
});

test("a plugin's command is listed and run, and mistakes have their exit codes", async (t) => {
  const { forecourt } = site(t, shop);
  const nowhere = forecourtIn(tempFolder(t));
  const [help, greeted, misspelt, unpaired, lost, unknown, unsendable] = await Promise.all([
    forecourt('--help'),
    forecourt('greet', 'all', 'ada', 'bo', '--in-full', '--json'),
    nowhere('rotes'),
    nowhere('run', '/', 'id'),
    nowhere('routes', '--json'),
    nowhere('routes', '--bogus', '--json'),
    nowhere('run', '/', '-H', 't=12:30', '--json'),
  ]);
  assert.deepEqual([help.code, /greet all <names...> +say hello/.test(help.out)], [0, true]);
  assert.deepEqual([greeted.code, JSON.parse(greeted.out)], [3, [['ada', 'bo'], true, 'production']]);
  assert.deepEqual([misspelt.code, unpaired.code, lost.code], [2, 2, 1]);
  assert.match(JSON.parse(lost.out).error, /no application folder/);
  assert.deepEqual(
    [lost, unknown, unsendable].map(({ code, out }) => `${code} ${JSON.parse(out).code}`),
    ['1 FOLDER_MISSING', '2 ARGUMENT_INVALID', '2 ARGUMENT_INVALID'],
  );
});

test('check finds each planted fault', async (t) => {
  const routes = {
    sound: { route: 'a/:id', ...to('show') },
    narrower: { route: 'a/:id', 'reqs.id': '\\d+', ...to('show') },
    postOnly: { route: 'a/:id', methods: 'POST', ...to('show') },
    anyAction: { route: 'b/:action', 'defaults.controller': 'wishes' },
    noAction: { route: 'c', ...to('shwo') },
    noController: { route: 'd/:action', 'defaults.controller': 'wihses' },
    hidden: { type: 'static', route: 'e/new', ...to('show') },
    hider: { route: 'e/:id/*', ...to('show') },
    underRegex: { route: 'f/7', ...to('show') },
    regex: { type: 'regex', route: 'f/(\\d+)', ...to('show') },
    rest: { type: 'rest', default: 'wishes,boats' },
  };
  const { forecourt } = site(t, {
    'configs/application.ini': `[production]
      ${routesIni(routes)}
      resources.contextSwitch.contexts.rss.type = application/rss+xml
      resources.acl.resources.default =
      resources.acl.resources.ghost =
      resources.acl.resources.invoice =
      resources.acl.allow.sound.resource = default
      resources.acl.allow.asked.resource = invoice
      resources.acl.allow.noResource.resource = ghost
      resources.acl.allow.noAction.resource = default
      resources.acl.allow.noAction.privilege = publish`,
    'controllers/WishesController.js': `import { Controller, contexts } from 'forecourt';
      export default class extends Controller {
        static annotations = { showAction: [contexts('json', 'ajax', 'rss')] };
        showAction() { return { may: this.exchange.access.can('invoice') }; }
        bareAction() { return {}; }
        apiAction() { this.json(1); }
      }`,
    'views/scripts/wishes/show.liquid': `{% render './row' %}{% render name %}{% url 'sound', id: 1 %}{% action 'show', 'wishes' %}
      {% if a %}{% render 'wishes/rwo' %}{% endif %}
      {% for a in b %}{% partial_loop 'nothing', a %}{% endfor %}
      {{ 'suond' | url: id: 1 }}
      {% head_title ('a' | upcse) %}
      {% action 'gone', 'wishes' %}
      {% url 'sound', di: 1, reset: true %}{% url 'hider', id: 1, any: 2 %}`,
    'views/scripts/wishes/row.liquid': '',
    'views/scripts/unclosed.liquid': '\n{% if a %}',
    'views/scripts/php.liquid':
      "{% php_rules %}{% unported 'a' %}{{{% endunported %}\n{% unported 'b' %}{% endunported %}",
    'views/scripts/filter.liquid': '{{ a | upcse }}',
    'modules/admin/views/scripts/helper.liquid': '{% head_titel %}',
    'layouts/scripts/layout.liquid': "{% layout 'base' %}{% url 'nowhere' %}",
  });
  const broken = await forecourt('check');

  const planted = [
    /^problem.*"rest".*no controller "boats"/,
    /^problem.*"underRegex".*hidden by "regex"/,
    /^problem.*"hidden".*hidden by "hider"/,
    /^problem.*"noController".*Did you mean "wishes"/,
    /^problem.*"noAction".*Did you mean "show"/,
    /^problem.*helper\.liquid:1:\d+: tag "head_titel" not found\. Did you mean "head_title"/,
    /^problem.*layout\.liquid:1:\d+: there is no "base\.liquid"/,
    /^problem.*layout\.liquid:1:\d+: there is no route "nowhere"/,
    /^problem.*filter\.liquid:1:\d+: undefined filter: upcse/,
    /^problem.*php\.liquid:1:\d+: PHP is still to be rewritten: a\./,
    /^problem.*php\.liquid:2:\d+: PHP is still to be rewritten: b\./,
    /^problem.*unclosed\.liquid:2:\d+: .*not closed/,
    /^problem.*show\.liquid:2:\d+: there is no "wishes\/rwo\.liquid"/,
    /^problem.*show\.liquid:3:\d+: there is no "nothing\.liquid"/,
    /^problem.*show\.liquid:4:\d+: there is no route "suond"/,
    /^problem.*show\.liquid:5:\d+: there is no filter or helper "upcse"/,
    /^problem.*show\.liquid:6:\d+: .*no action "gone"/,
    /^problem.*show\.liquid:7:\d+: the route "sound" has no variable "di"/,
    /^problem.*wishes\/show offers the context "rss", but has no wishes\/show\.rss\.liquid/,
    /^note +Guests are sent to log in at default\/auth\/login/,
    /^problem.*acl\.allow\.noResource/,
    /^problem.*acl\.allow\.noAction/,
    /^note.*types was skipped/,
    /^note.*default\/wishes\/bare has no view script/,
  ];
  const lines = broken.out.split('\n');
  for (const fault of planted)
    assert.ok(
      lines.some((line) => fault.test(line)),
      `${fault} is not in:\n${broken.out}`,
    );
  assert.deepEqual([broken.code, lines.at(-2)], [1, 'Found 21 problems and 3 notes.']);
});

test('legacy status tells ported actions from those still in PHP, in a folder that does not boot', async (t) => {
  const { json } = site(t, {
    'configs/application.ini': '[production]\nresources.frontController.plugins[] = "Shop_Plugin_Auth"',
    'controllers/BaseController.php': '<?php abstract class BaseController { public function sharedAction() {} }',
    'controllers/NotesController.php': `<?php class NotesController extends BaseController {
      function indexAction() { echo 'function quotedAction() {}'; }
      // public function oldAction() {}
      public function deepCleanAction() {}
      protected function hiddenAction() {}
    }`,
    'controllers/NotesController.js':
      "import { Controller } from 'forecourt'; export default class extends Controller { indexAction() {} movedAction() {} }",
    'modules/admin/controllers/Office/TillController.php':
      '<?php class Admin_Office_TillController { public function openAction() {} }',
  });
  const { ported, total, actions } = await json('legacy', 'status');
  assert.deepEqual(
    [ported, total, actions.map((it) => `${it.module}/${it.controller}/${it.action} ${it.ported}`)],
    [
      1,
      4,
      [
        'default/notes/deep-clean false',
        'default/notes/index true',
        'default/notes/shared false',
        'admin/office_till/open false',
      ],
    ],
  );
});

test("the help runs none of the application, and still lists its plugins' commands", async (t) => {
  const root = project(t, {
    'package.json': '{"type":"module","dependencies":{"tides":"1"}}',
    'node_modules/tides/package.json': '{"peerDependencies":{"forecourt":"*"}}',
    'node_modules/tides/dist/index.js': `// consoleCommands.add('gone', {});
      services.consoleCommands?.add("tides", { description: "print today's tides", run() {} });`,
    'application/configs/application.ini': '[production',
    'application/plugins/greeter.js': `console.error('imported');${shop['modules/admin/plugins/greeter.js']}`,
  });
  const forecourt = forecourtIn(dirname(root));
  const [all, one] = await Promise.all([forecourt('--help'), forecourt('greet', 'all', '--help')]);
  assert.deepEqual([all.code, all.err, one.code], [0, '', 0]);
  assert.match(all.out, /greet all <names...> +say hello\n +tides +print today's tides\n/);
  assert.doesNotMatch(all.out, /gone/);
  assert.match(one.out, /say hello/);
  assert.match(one.err, /does not boot/);
});

test('check fails for a misspelt option, and only notes what may be for PHP', async (t) => {
  const ini = '[production]\nresources.log.levl = info\nresources.dojo.enable = 1\nphpSettings.a = 1';
  const { code, out } = await site(t, { 'configs/application.ini': ini }).forecourt('check');
  assert.match(
    out,
    /^problem .*:2: "log" has no option "levl".*\nnote .*resources\.dojo.*\n\nFound 1 problem and 1 note/,
  );
  assert.equal(code, 1);
});
