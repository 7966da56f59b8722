import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { controller, project } from '../../support/app.js';
import { forecourtIn } from '../../support/command.js';
import { bootIni, warningsOf } from '../../support/ini.js';

function site(t, files) {
  const forecourt = forecourtIn(dirname(project(t, files)));
  return async (...args) => JSON.parse((await forecourt(...args, '--json')).out);
}

const ported = (body) => `import { Controller } from 'forecourt'; export default class extends Controller { ${body} }`;
const plugin = (name) =>
  `<?php class ${name} extends Zend_Controller_Plugin_Abstract { function preDispatch($r) { deny(); } }`;
const ini = (...lines) => ({ 'application/configs/application.ini': `[production]\n${lines.join('\n')}` });
const front = (key, text) => `resources.frontController.${key}[] = "${text}"`;

const shop = {
  'application/Bootstrap.php': `\ufeff<?\r\nclass Bootstrap extends Zend_Application_Bootstrap_Bootstrap {\r
    function _initAcl() { $acl = new Shop_Plugin_Acl(); Zend_Controller_Front::getInstance()->registerPlugin($acl); } }`,
  'library/Shop/Plugin/Acl.php': plugin('Shop_Plugin_Acl'),
  'library/Shop/Base.php': `<?php namespace Shop; abstract class Base extends \\Zend_Controller_Action {
    use Lists; function init() { deny(); } function preDispatch() { deny(); } function postDispatch() {} }`,
  'vendor/shop/traits.php': '<?php namespace Shop; trait Lists { function listAction() {} }',
  'application/controllers/NotesController.php': `<?php use Shop\\Base; class NotesController extends Base {
    function init() { parent::init(); } function preDispatch() {} function showAction() {} }`,
  'application/controllers/NotesController.js': ported('showAction() {} freshAction() {} init() {}'),
};

test('status finds inherited actions, and PHP around them wherever it is registered', async (t) => {
  const status = await site(t, {
    ...shop,
    ...ini('pluginPaths.Shop_Resource = "Shop/Resource"', 'resources.audit.on = 1', front('plugins', 'Shop_Lost')),
    'public/index.php': `<?php $front->registerPlugin(new $name); $front->addModuleDirectory(APPLICATION_PATH . '/../more');`,
    'library/Shop/Resource/Audit.php': `<?php class Shop_Resource_Audit { function init() {
      Zend_Controller_Action_HelperBroker::addHelper(new Shop_Audit); Zend_Controller_Action_HelperBroker::addHelper(new Shop_Idle); } }
      class Shop_Audit { function postDispatch() { note(); } } class Shop_Idle { function direct() { note(); } }`,
    'more/till/Bootstrap.php': `${plugin('Till_Lock')} class Till_Bootstrap { function _initLock() { $f->registerPlugin(new Till_Lock); } }`,
    'more/till/controllers/CashController.php':
      '<?php class Till_CashController extends Gone { function openAction() {} }',
    'more/till/controllers/TornController.php': '<?php class Till_TornController { function shutAction() { if ( } }',
  })('legacy', 'status');
  assert.deepEqual([status.ported, status.total, status.newActions.map((it) => it.action)], [1, 4, ['fresh']]);
  assert.deepEqual(status.guards.map((it) => `${it.id} ${it.kind} ${it.line} ${it.actions.length}`).sort(), [
    'Gone unknown 1 1',
    'Shop\\Base::init controller 2 3',
    'Shop_Audit helper 2 5',
    'Shop_Lost plugin 4 5',
    'Shop_Plugin_Acl plugin 3 5',
    'Till_Lock plugin 1 5',
    'public/index.php unknown 1 5',
    'till/TornController.php unknown 1 1',
  ]);
});

test('check fails until each piece of PHP has a replacement that exists, or a waiver', async (t) => {
  const check = async (files) => (await site(t, { ...shop, ...files })('check')).filter((it) => it.kind === 'guard');
  const [open, wrong, right, supplied] = await Promise.all([
    check({ 'application/controllers/GoneController.js': ported('indexAction() {}') }),
    check(ini(front('replace', 'Shop_Plugin_Acl => gate'), front('replace', 'Shop\\Base::init => preDispatch()'))),
    check(
      ini(
        front('replace', 'Shop\\Base::init => init()'),
        front('waive', 'Shop_Plugin_Acl'),
        front('waive', 'Shop_Typo'),
      ),
    ),
    check({
      ...ini(front('replace', 'Shop\\Base::init => acl')),
      'application/plugins/Acl.js': "export default { name: 'acl' };",
    }),
  ]);
  assert.deepEqual(
    open.map((it) => it.level),
    ['problem', 'problem'],
  );
  assert.ok(open[0].message.endsWith(front('waive', 'Shop_Plugin_Acl')));
  assert.match(open[1].message, /Base\.php:2: .* default\/gone\/index, default\/notes\/fresh, default\/notes\/show\./);
  assert.match(wrong[0].message, /no plugin "gate"/);
  assert.match(wrong[1].message, /default\/notes has no preDispatch\(\)/);
  assert.deepEqual(
    right.map((it) => [it.level, /Shop_Typo/.test(it.message)]),
    [['note', true]],
  );
  assert.deepEqual(supplied, []);
});

test('a replacement for one module does not cover another', async (t) => {
  const php = (name) => `<?php class ${name} extends Page { function indexAction() {} }`;
  const own = ported('preDispatch() {} indexAction() {}');
  const findings = await site(t, {
    'library/Page.php': '<?php class Page extends Zend_Controller_Action { function preDispatch() { guard(); } }',
    'application/controllers/IndexController.php': php('IndexController'),
    'application/controllers/IndexController.js': own,
    'application/modules/admin/controllers/IndexController.php': php('Admin_IndexController'),
    'application/modules/admin/controllers/IndexController.js': own,
    ...ini(front('replace', 'Page::preDispatch => preDispatch() in default')),
  })('check');
  const [{ message }, ...others] = findings.filter((it) => it.kind === 'guard');
  assert.match(message, /does not run for admin\/index\/index\..*=> preDispatch\(\) in admin"/s);
  assert.deepEqual(others, []);
});

test('the config that is printed for routes in code boots, and routes as the code did', async (t) => {
  const { routes } = await site(t, {
    'application/Bootstrap.php': String.raw`<?php class Bootstrap { const TO = 'boats';
      function _initLate() {
        $this->bootstrap('early');
        $router->addRoute('number', new Zend_Controller_Router_Route_Regex('boat/(\d+)\.x', $this->to('number'), array(1 => 'id')));
        $shop = new Zend_Controller_Router_Route_Static('shop');
        $router->addRoutes(['chained' => $shop->chain(new Zend_Controller_Router_Route(':id', $this->to('chained'), ['id' => '[^"\']+']))]);
        $router->addRoute('computed', new Zend_Controller_Router_Route(getenv('P')));
      }
      function _initEarly() {
        $router->addRoute('any', new Zend_Controller_Router_Route('boat/:id', $this->to('any')));
        foreach (['a', 'b'] as $page) $router->addRoute($page, new Zend_Controller_Router_Route_Static("p/$page", $this->to($page)));
      }
      function to($via) { return ['controller' => self::TO, 'action' => 'show', 'via' => $via]; } }`,
  })('legacy', 'status');
  assert.deepEqual(
    routes.map((it) => it.name),
    ['any', 'a', 'b', 'number', 'chained', 'computed'],
  );
  assert.match(routes.at(-1).reason, /run time/);
  const boats = controller({
    showAction() {
      this.response.body = `${this.getParam('via')} ${this.getParam('id', '-')}`;
    },
  });
  const app = await bootIni(t, routes.flatMap((it) => it.config).join('\n'), {}, { controllers: { boats } });
  const expected = { '/boat/7.x': 'number 7', '/boat/7': 'any 7', '/p/b': 'b -', '/shop/9': 'chained 9' };
  for (const [url, body] of Object.entries(expected)) assert.equal((await app.get(url)).body, body);
  for (const url of ['/shop', '/9', '/shop/a%22']) assert.equal((await app.get(url)).status, 404);
  assert.deepEqual(warningsOf(app), []);
});

test("a parent is taken from the controller's own module, and a registration that is not reached counts", async (t) => {
  const module = (name, hook) => ({
    [`application/modules/${name}/controllers/BaseController.php`]: `<?php abstract class BaseController { function ${hook}() { deny(); } }`,
    [`application/modules/${name}/controllers/IndexController.php`]: `<?php class ${name}_IndexController extends BaseController { function indexAction() {} }`,
  });
  const { guards } = await site(t, {
    ...module('admin', 'init'),
    ...module('shop', 'preDispatch'),
    'library/Setup.php': '<?php class Setup { function secure($front) { $front->registerPlugin(new Lock); } }',
  })('legacy', 'status');
  assert.deepEqual(
    guards.map((it) => `${it.id} ${it.actions}`),
    [
      'Setup::secure admin/index/index,shop/index/index',
      'BaseController::init admin/index/index',
      'BaseController::preDispatch shop/index/index',
    ],
  );
});

const guardsOf = async (t, files) =>
  (await site(t, files)('legacy', 'status')).guards.map(({ id, kind }) => `${id} ${kind}`).sort();
const bootstrap = (code, members = '') => ({
  'application/Bootstrap.php': `<?php class Bootstrap { ${members} function _initAll() { ${code} } }`,
});

test("a class of the application's own counts, though it has ZF1's prefix", async (t) => {
  const guards = await guardsOf(t, {
    ...bootstrap(`$front->registerPlugin(new Zend_Controller_Plugin_Auth);
      $front->registerPlugin(new Zend_Controller_Plugin_ErrorHandler);
      foreach (['acl', 'viewRenderer', 'layout', 'lost'] as $name) Zend_Controller_Action_HelperBroker::getStaticHelper($name);`),
    'application/plugins/Auth.php': plugin('Zend_Controller_Plugin_Auth'),
    'application/controllers/helpers/Acl.php': `<?php class Zend_Controller_Action_Helper_Acl
      extends Zend_Controller_Action_Helper_Abstract { function preDispatch() { deny(); } }`,
    'library/Admin.php':
      '<?php class Zend_Controller_Action_Admin extends Zend_Controller_Action { function init() { deny(); } }',
    'application/controllers/UsersController.php':
      '<?php class UsersController extends Zend_Controller_Action_Admin { function indexAction() {} }',
  });
  assert.deepEqual(guards, [
    'Zend_Controller_Action_Admin::init controller',
    'Zend_Controller_Action_Helper_Acl helper',
    'Zend_Controller_Action_Helper_lost helper',
    'Zend_Controller_Plugin_Auth plugin',
  ]);
});

test('a plugin in a property that unread code has set counts', async (t) => {
  const files = bootstrap('Container::inject($this); $front->registerPlugin($this->acl);', 'public $acl;');
  assert.deepEqual(await guardsOf(t, files), ['Bootstrap::_initAll unknown']);
});

test('a registration counts in a file that is included by a computed name', async (t) => {
  const guards = await guardsOf(t, {
    ...bootstrap("foreach (glob(APPLICATION_PATH . '/setup/*.php') as $file) require $file;"),
    'application/setup/acl.php': '<?php $fc->registerPlugin(new Lock);',
    'application/setup/torn.php': '<?php $front->registerPlugin(new Lock); if (',
    'application/setup/smarty.php': "<?php $smarty->registerPlugin('function', 'a', 'b');",
  });
  assert.deepEqual(guards, ['application/setup/acl.php unknown', 'application/setup/torn.php unknown']);
});

test("a dispatcher of the application's own counts", async (t) => {
  const guards = await guardsOf(t, {
    ...bootstrap('$front->setDispatcher(new Gate); $mailer->setDispatcher(new Events);'),
    'library/Gate.php':
      '<?php class Gate extends Zend_Controller_Dispatcher_Standard { function dispatch($a, $b) { deny(); } } class Events {}',
  });
  assert.deepEqual(guards, ['Gate unknown']);
});

test('check notes a login that was ported before the PHP pages that may need it', async (t) => {
  const login = ['db.adapter = pdo_sqlite', 'db.params.dbname = ":memory:"', 'authTable.table = users'];
  const notesOf = async (...lines) => {
    const forecourt = site(t, {
      ...ini('resources.legacy.url = "http://127.0.0.1:1"', ...lines.map((it) => `resources.${it}`)),
      'application/controllers/NotesController.php': '<?php class NotesController { function editAction() {} }',
    });
    return JSON.stringify(await forecourt('check'));
  };
  assert.match(await notesOf(...login), /PHP cannot see Forecourt's login, and still serves default\/notes\/edit/);
  assert.doesNotMatch(await notesOf(), /login/);
});
