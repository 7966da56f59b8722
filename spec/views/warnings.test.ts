import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Drop } from 'liquidjs';
import { bootAction } from '../support/app.js';
import { bootPage, failure } from '../support/views.js';

class Person {
  name() {
    return 'Ada';
  }
  getAge() {
    return 36;
  }
  get town() {
    return 'Oslo';
  }
  get nickname() {
    return undefined;
  }
}
class User extends Person {}
class Card extends Drop {
  title() {
    return 'Card';
  }
}
const variables = {
  user: new User(),
  users: [new User()],
  card: new Card(),
  prices: new Map([['tea', 3]]),
  tags: new Set(['a']),
  keys: ['tea', 'jam'],
  plain: {},
};

/** Renders twice, and returns the page and the warnings. */
async function warningsOf(t, script, options = {}) {
  const app = await bootPage(t, script, variables, { env: 'development', ...options });
  await app.get('/');
  const { status, body } = await app.get('/');
  assert.equal(status, 200, body);
  return { body, warnings: app.logged.map(({ msg }) => msg).filter((msg) => /\.liquid:\d/.test(msg)) };
}

test('in development, what a template cannot reach gets one warning with its place and a remedy', async (t) => {
  const method = /method name\(\) of User\. Write a getter, "get name\(\)"/;
  const cases = [
    ['{{ user.name }}', method],
    ['{% if user.name %}{% endif %}', method],
    ['{% for it in user.name %}{% endfor %}', method],
    ["{{ 'a' | append: user.name }}", method],
    ["{{ users | map: 'name' }}", method],
    ["{{ users | where: 'name', 'Ada' }}", method],
    ['{% head_title user.name %}', method],
    ['{% for key in keys %}{{ user.name.size }}{% endfor %}', method],
    ['{{ user.age }}', /getAge\(\) of User/],
    ['{{ keys.join }}', /join\(\) of Array\. Use a filter/],
    ['{{ prices.tea }}', /Map\. Pass Object\.fromEntries/],
    ['{% for key in keys %}{{ prices[key] }}{% endfor %}', /Map/],
    ['{{ tags.first }}', /Set\. Pass \[\.\.\.set\]/],
    ["{% if tags contains 'a' %}{% endif %}", /"contains" does not work on a Set/],
    ['{{ tags | join }}', /"join" does not work on a Set/],
    ['{% block side %}x{% endblock %}', /printed in place.*segments\.side/],
  ];
  const { warnings } = await warningsOf(t, cases.map(([line]) => line).join('\n'));
  assert.equal(warnings.length, cases.length, warnings.join('\n'));
  for (const [at, [, expected]] of cases.entries()) {
    assert.ok(warnings[at].startsWith(`index/index.liquid:${at + 1}:`), warnings[at]);
    assert.match(warnings[at], expected);
  }
});

test('a warning names the partial, the layout, or the line of an elsif', async (t) => {
  const { warnings } = await warningsOf(t, "{% if no %}\n{% elsif user.name %}{% endif %}{% render 'row', u: user %}", {
    views: { row: '\n\n{{ u.name }}' },
    layouts: { layout: '{{ prices.tea }}' },
  });
  const places = warnings.map((warning) => /^[^:]+:\d+/.exec(warning)[0]);
  assert.deepEqual(places, ['index/index.liquid:2', 'row.liquid:3', 'layout.liquid:1']);
});

test('a getter of an instance that the action returned gets a warning', async (t) => {
  const app = await bootPage(t, '{{ other }}\n{{ town }}', new User(), { env: 'development' });
  await app.get('/');
  const warnings = app.logged.map(({ msg }) => msg).filter((msg) => msg.includes('is empty'));
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /^index\/index\.liquid:2:4: "town" .* fields of the User .* model\.town/);
});

test('what works gets no warning, and production has none', async (t) => {
  const fine = `{% layout 'frame' %}{% block main %}{{ user.town }}{{ user.nickname }}{{ user.nothing }}{{ card.title }}
    {{- plain.toString }}{{ keys[5] }}{{ prices.size }}{% for it in prices %}{{ it[0] }}{% endfor %}{{ tags | size }}{% endblock %}`;
  const layouts = { frame: '{% block main %}{% endblock %}', layout: '{{ content }}{% block foot %}.{% endblock %}' };
  assert.deepEqual(await warningsOf(t, fine, { layouts }), { body: 'OsloCard1tea1.', warnings: [] });
  const faulty = '{{ user.name }}{{ prices.tea }}{% block side %}x{% endblock %}';
  assert.deepEqual(await warningsOf(t, faulty, { env: 'production' }), { body: 'x', warnings: [] });
});

test('the error for a misnamed template has the near match', async (t) => {
  const views = { 'boats/card': '' };
  for (const [script, near] of [
    ["{% render 'boats/crad' %}", 'boats/card.liquid'],
    ["{% include 'boat/Card' %}", 'boats/card.liquid'],
    ["{% partial 'card' %}", 'boats/card.liquid'],
    ["{% layout 'fraem' %}", 'frame.liquid'],
    ["{% render 'harbours/list' %}", undefined],
  ]) {
    const { message } = await failure(t, script, {}, { views, layouts: { frame: '' } });
    assert.equal(/Did you mean "(.*?)"\?/.exec(message)?.[1], near, message);
  }
});

test("the development error page suggests an action's script, and a layout", async (t) => {
  for (const [options, near] of [
    [{ views: { 'index/indx': '' } }, 'index/indx.liquid'],
    [
      { views: { 'index/index': '' }, layouts: { site: '' }, resources: { layout: { layout: 'sites' } } },
      'site.liquid',
    ],
  ]) {
    const app = await bootAction(t, () => {}, { env: 'development', ...options });
    const { body } = await app.get('/', { accept: 'text/html', host: 'localhost' });
    assert.match(body, new RegExp(`<h1.*Did you mean \\S+${near}`));
  }
});
