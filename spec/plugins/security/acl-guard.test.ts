import assert from 'node:assert/strict';
import { test } from 'node:test';
import { asValue } from 'forecourt';
import { bootWithLogin } from '../../support/access.js';
import { coded, controller, plugin, sayNames } from '../../support/app.js';
import { warningsOf } from '../../support/ini.js';

const plain = controller({ indexAction: sayNames, editAction: sayNames });
const roles = { admin: 'editor, member', editor: 'member', member: 'guest', guest: '' };

test('the guard maps module, controller and action, and denies what is not listed', async (t) => {
  const app = await bootWithLogin(t, {
    controllers: { news: plain, unlisted: plain, office: plain },
    modules: { shop: { controllers: { index: plain, till: plain } } },
    resources: {
      acl: {
        roles,
        resources: { 'shop:till': 'shop', shop: '', 'default:news': '' },
        allow: [
          { role: 'guest', resource: 'default:news', privilege: 'index' },
          { role: 'editor', resource: 'default:news' },
          { role: 'member', resource: 'shop' },
          { role: 'admin' },
        ],
        deny: { till: { role: 'editor', resource: 'shop:till', privilege: 'edit' } },
      },
    },
  });
  const expected = {
    '/news': '200 200 200 200',
    '/news/edit': '302 403 200 200',
    '/shop': '302 200 200 200',
    '/shop/till/edit': '302 200 403 403',
    '/unlisted': '302 403 403 403',
    '/auth/login': '200 200 200 200',
    '/nowhere': '404 404 404 404',
  };
  assert.deepEqual(await app.statuses(...Object.keys(expected)), expected);
});

test('rules in code turn the guard on, and emptying the ACL does not turn it off', async (t) => {
  const filling = plugin('filling', { boot: ({ acl }) => acl.addRole('guest') });
  const app = await bootWithLogin(t, { controllers: { news: plain }, plugins: [filling] });
  app.services.acl.removeAllRoles();
  assert.deepEqual(await app.statuses('/news'), { '/news': '302 403 403 403' });
});

test('an async assertion sees the identity and the object, and one that throws lets nobody in', async (t) => {
  const profile = controller({
    async editAction() {
      await this.exchange.access.require('profile', 'edit', { owner: this.getParam('of') });
      this.response.body = 'editing';
    },
  });
  const isOwn = async ({ identity, subject }) => subject.owner.toLowerCase() === identity.name;
  const app = await bootWithLogin(t, {
    controllers: { profile },
    services: { isOwn: asValue(isOwn) },
    resources: {
      acl: {
        guard: 'off',
        roles,
        resources: { profile: '' },
        allow: [{ role: 'member', resource: 'profile', assert: 'isOwn' }],
      },
    },
  });
  assert.deepEqual(await app.statuses('/profile/edit?of=bo', '/profile/edit'), {
    '/profile/edit?of=bo': '302 200 403 403',
    '/profile/edit': '302 500 500 500',
  });
});

test('menus and embedded actions show only what the ACL allows', async (t) => {
  const app = await bootWithLogin(t, {
    controllers: { index: controller({ indexAction() {} }), news: plain },
    views: {
      'index/index':
        "{% capture menu %}{% menu %}{% endcapture %}{{ menu | strip_html | strip_newlines }}|{% action 'edit', 'news' %}",
    },
    resources: {
      navigation: {
        pages: [
          { label: 'Home', uri: '/' },
          { label: 'Edit', uri: '/news/edit', resource: 'default:news', privilege: 'edit' },
          { label: 'Lost', uri: '/lost', resource: 'lost' },
        ],
      },
      acl: {
        roles,
        resources: { 'default:index': '', 'default:news': '' },
        allow: [{ resource: 'default:index' }, { role: 'editor' }],
      },
    },
  });
  const pages = [];
  for (const name of [undefined, 'bo', 'cy']) pages.push((await (await app.as(name)).get('/')).body);
  assert.deepEqual(pages, ['Home|', 'Home|', 'HomeEdit|default/news/edit']);
});

test('a mistake in the rules stops the boot', async (t) => {
  for (const [acl, ...fault] of [
    [{ roles: { a: 'b', b: 'a' } }, 'PLUGIN_OPTIONS', 'a → b → a'],
    [{ roles, allow: [{ role: '' }] }, 'PLUGIN_OPTIONS', 'role'],
    [{ roles, allow: [{ rol: 'admin' }] }, 'PLUGIN_OPTIONS', 'rol'],
    [{ roles, allow: [{ role: 'admn' }] }, 'ACL_UNKNOWN', 'admn'],
    [{ roles, deny: [{ role: 'admin', assert: 'absent' }] }, 'PLUGIN_OPTIONS', '"absent"'],
  ])
    await assert.rejects(bootWithLogin(t, { resources: { acl } }), coded(...fault));
});

const open = { roles, resources: { default: '', admin: '' }, allow: { pages: { resource: 'default' } } };
const site = { controllers: { 'user-profile': controller({ indexAction: sayNames, deleteAllAction: sayNames }) } };
const bootAcl = (t, acl) =>
  bootWithLogin(t, {
    ...site,
    modules: { admin: { controllers: { index: plain } } },
    resources: { acl: { ...open, ...acl } },
  });
const is = (name) => (question) => question.identity?.name === name;

test('a deny in the config never allows, and rules for the same thing all count', async (t) => {
  const banned = { banned: { assert: is('bo') } };
  const both = { resource: 'default', privilege: 'index' };
  for (const [acl, url, expected] of [
    [{ deny: banned }, '/admin', '302 403 403 403'],
    [{ allow: [{}], deny: banned }, '/admin', '200 403 200 200'],
    [
      { deny: { a: { ...both, assert: is('bo') }, b: { ...both, assert: is('cy') } } },
      '/user-profile',
      '200 403 403 200',
    ],
    [{ allow: { a: { assert: is('bo') }, b: { assert: is('cy') } } }, '/admin', '302 200 200 403'],
  ])
    assert.deepEqual(await (await bootAcl(t, acl)).statuses(url), { [url]: expected });
});

test('a rule that misses its action by spelling alone is taken as it was meant, and other strays are reported', async (t) => {
  const denying = (resource, privilege?) => ({
    resources: { default: '', [resource]: resource === 'default' ? '' : 'default' },
    deny: { slip: { resource, privilege } },
  });
  const apart = {
    resources: { default: '', 'default:UserProfile': '' },
    allow: { ...open.allow, slip: { resource: 'default:UserProfile', privilege: 'index' } },
  };
  for (const [acl, hint] of [
    [denying('default', 'deleteAll'), '"delete-all"'],
    [denying('default:userProfile'), '"default:user-profile"'],
    [apart, '"default:user-profile"'],
  ]) {
    const app = await bootAcl(t, acl);
    assert.deepEqual(await app.statuses('/user-profile/delete-all'), { '/user-profile/delete-all': '302 403 403 403' });
    assert.match(warningsOf(app).join(), new RegExp(`\\.slip: .*${hint}`));
  }
  for (const [acl, risks] of [
    [denying('default:user-profil'), ['doubtful']],
    [denying('default', 'publish'), ['doubtful']],
    [denying('default', 'deleteAll, delete-all'), ['doubtful']],
    [{ ...denying('default', 'deleteAll'), guard: false }, ['none']],
    [denying('invoice', 'pay'), ['none']],
    [denying('default:error'), []],
    [denying('default:user-profile', 'delete-all'), []],
  ]) {
    const app = await bootAcl(t, acl);
    assert.deepEqual(
      app.services.aclAudit.strayRules().map(({ risk }) => risk),
      risks,
    );
    assert.deepEqual(
      warningsOf(app).map((it) => it.split(':')[0]),
      risks[0] === 'doubtful' ? ['acl.deny.slip'] : [],
    );
  }
});

test('an error names its rule, and an empty guard is a warning', async (t) => {
  for (const rule of [{ rol: 'admin' }, { role: 'admn' }, { assert: 'absent' }])
    await assert.rejects(bootAcl(t, { allow: { staff: rule } }), /acl\.allow\.staff/);
  assert.match(warningsOf(await bootAcl(t, { guard: '' })).join(), /^acl\.guard is empty/);
  assert.deepEqual(warningsOf(await bootAcl(t, { guard: '0' })), []);
});
