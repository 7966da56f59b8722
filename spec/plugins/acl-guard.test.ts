import assert from 'node:assert/strict';
import { test } from 'node:test';
import { asValue } from 'forecourt';
import { bootWithLogin } from '../support/access.js';
import { coded, controller, plugin, sayNames } from '../support/app.js';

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
