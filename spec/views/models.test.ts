import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { Drop } from 'liquidjs';
import { projectRoot } from '../support/app.js';
import { rendered } from '../support/views.js';

class Person {
  #name;
  constructor(name) {
    this.#name = name;
  }
  get name() {
    return this.#name;
  }
  get friend() {
    return Promise.resolve(new Person('<Bo>'));
  }
  remove() {
    assert.fail('a template called a method');
  }
}
class Admin extends Person {}
class Basket extends Drop {
  total() {
    return 7;
  }
}

test("a model's getters work everywhere: inherited, async, in filters and in partials", async (t) => {
  const people = [new Admin('Ada'), new Person('Cy')];
  const script =
    "{{ people[0].name }} {{ people.first.friend.name }} {{ people | map: 'name' | join }} {{ people | where: 'name', 'Cy' | size }} {% partial 'row', people[1] %} {% render 'who', it: people[0] %} {{ basket.total }} {{ set.size }}";
  const views = { row: '{{ name }}', who: '{{ it.name }}' };
  assert.equal(
    await rendered(t, script, { people, basket: new Basket(), set: new Set([1]) }, { views }),
    'Ada &lt;Bo&gt; Ada Cy 1 Cy Ada 7 1',
  );
});

test('constructors, prototypes and methods stay out of reach', async (t) => {
  const variables = { it: [new Admin('Ada'), new Basket(), {}, [], 'text', new Date(0), new Map()], classes: [Person] };
  const keys =
    'constructor __proto__ prototype toString valueOf remove hasOwnProperty __lookupGetter__ liquidMethodMissing pop clear';
  const script = `{% assign keys = '${keys}' | split: ' ' %}{% for k in keys %}{{ [k] }}{{ classes[0][k] }}{{ it | map: k | join: '' }}{% for one in it %}{{ one[k] }}{{ one[k].name }}{% endfor %}{% endfor %}`;
  assert.equal(await rendered(t, script, variables), '');
});

test("dates do not depend on the server's time zone or language", () => {
  const program = `
    import { createApp } from 'forecourt';
    const script = "{% for d in dates %}{{ d | date: '%Y-%m-%d %H:%M %z %a %b' }}|{% endfor %}{{ when }}|{{ when | date: '%s %c %Z', 'Asia/Kolkata' }}|{{ when | date_to_xmlschema }}|{{ when | date_to_rfc822 }}|{{ when | date_to_long_string }}|{{ 'soon' | date }}";
    const app = await createApp({ views: { script }, config: { resources: { view: { timeZone: 'Europe/Oslo' } } } });
    const dates = ['2024-01-01', '2024-07-01 10:00:00', '2024-03-10T02:30', 'March 14, 2016', '2024-03-10T01:30:00Z', '2024-07-01T10:00:00-04:00', 0];
    console.log(await app.services.views.render({ script: 'script', variables: { dates, when: new Date('2024-03-10T23:30:00Z') } }));`;
  const expected = [
    '2024-01-01 00:00 +0100 Mon Jan',
    '2024-07-01 10:00 +0200 Mon Jul',
    '2024-03-10 02:30 +0100 Sun Mar',
    '2016-03-14 00:00 +0100 Mon Mar',
    '2024-03-10 02:30 +0100 Sun Mar',
    '2024-07-01 16:00 +0200 Mon Jul',
    '1970-01-01 01:00 +0100 Thu Jan',
    '2024-03-10T23:30:00.000Z',
    '1710113400 3/11/2024, 5:00:00 AM Asia/Kolkata',
    '2024-03-11T00:30:00+01:00',
    'Mon, 11 Mar 2024 00:30:00 +0100',
    '11 March 2024',
    'soon',
  ];
  // In New York, 02:30 on that day in March does not exist.
  for (const env of [{ TZ: 'UTC' }, { TZ: 'America/New_York', LANG: 'de_DE' }, { TZ: 'Pacific/Kiritimati' }]) {
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', program], {
      cwd: projectRoot,
      env,
      encoding: 'utf8',
    });
    assert.deepEqual(output.trim().replaceAll('\u202f', ' ').split('|'), expected, env.TZ);
  }
});
