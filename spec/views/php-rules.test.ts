// Quick cases of PHP 8.2's behaviour. spec/services/php-templates.check.ts asks PHP itself.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Markup, phpFunctions, withColumnText } from 'forecourt/views';
import { bothWays } from '../support/both-ways.js';
import { bootPage } from '../support/views.js';

const render = await bothWays({ timeZone: 'Europe/Berlin', memoryLimit: 100_000 });
const data = () => ({
  zero: '0',
  none: [],
  list: ['a', 'b', 'c'],
  row: { size: 'XL', name: 'Ada' },
  map: new Map<unknown, string>([
    [5, 'five'],
    [2, 'two'],
    ['k', 'key'],
  ]),
  visitor: '<script>&',
  html: new Markup('<b>Tom &amp; Jerry</b>'),
  later: Promise.resolve(0),
  created: withColumnText(new Date('2024-03-01T10:00:00Z'), '2024-03-01 10:00:00'),
});

async function outcome(main, renderer = render) {
  const { compiled, interpreted, isWhollyCompiled } = await renderer({ main }, data);
  assert.deepEqual(compiled, interpreted, main);
  return { ...compiled, isWhollyCompiled };
}

async function assertPrints(cases) {
  for (const [source, output] of cases)
    assert.deepEqual(await outcome(`{% php_rules %}\n${source}`), { output, isWhollyCompiled: true }, source);
}

test("php_rules gives PHP's truth, comparison, arithmetic and printing, and stays compiled", () =>
  assertPrints([
    ['{% if zero or none or later or missing %}yes{% elsif "0.0" %}no{% endif %}', 'no'],
    ['{% unless zero %}a{% endunless %}{% if (not zero) and (none or list) %}b{% endif %}', 'ab'],
    ['{{ zero and (1 | divided_by: zero) }}|{{ zero | php_if: (1 | modulo: zero), "safe" }}', '|safe'],
    ['{{ missing | php_coalesce: zero | php_or: "x" }}', 'x'],
    [
      '{{ "1e3" == 1000 }}|{{ "abc" == 0 }}|{{ nil == false }}|{{ "10" > "9" }}|{{ 1 | php_identical: 1.0 }}',
      '1||1|1|',
    ],
    ['{% case zero %}{% when "a" %}a{% when false, 0 %}b{% when "0" %}c{% else %}d{% endcase %}', 'b'],
    [
      '{{ 1 | divided_by: 3 }} {{ 0.1 | plus: 0.2 }} {{ -7 | modulo: 3 }} {{ true | append: 1.50 }}',
      '0.33333333333333 0.3 -1 11.5',
    ],
    [
      '{{ 4294967296 | times: 2147483647 }} {{ 4294967296 | times: 4294967296 }}',
      '9223372032559808512 1.844674407371E+19',
    ],
    [
      '{% for it in map %}{{ forloop.key }}={{ it }} {% endfor %}{% for it in zero %}x{% endfor %}',
      '5=five 2=two k=key ',
    ],
    [
      '{% for a in row %}{% for b in list offset: 1 reversed %}{{ forloop.parentloop.key }}{{ forloop.key }}{% endfor %}{% endfor %}',
      'size2size1name2name1',
    ],
    [
      '{{ row.size }}|{{ list.size }}{{ list.first }}{{ list[-1] }}{{ list.length }}{{ size }}|{{ row.name[0] }}{{ list["1"] }}{{ map[2] }}',
      'XL||Abtwo',
    ],
    [
      '{% assign a = 9 | php_map: "x", 1, "y", "k", "z" | php_push: "w" %}{{ a | php_json_encode | raw }}{{ a.k }}',
      '{"9":"x","1":"y","k":"z","10":"w"}z',
    ],
  ]));

test("functions count bytes, and read a column's date as its text", () =>
  assertPrints([
    ['{{ "né" | php_strlen }} {{ "né" | php_mb_strlen }} {{ "né" | php_substr: 0, 2 }}', '3 2 n\ufffd'],
    ['{{ "é"[0] | append: ("é" | php_substr: 1) }} {{ "éa" | php_strtoupper }}', 'é éA'],
    ['{{ 1234.565 | php_number_format: 2 }} {{ "%05.1f|%-3s|" | php_sprintf: 0.25, "a" }}', '1,234.57 000.2|a  |'],
    ['{{ list | php_implode: ", " }} {{ "a-b" | php_str_replace: "-", "+" }}', 'a, b, c a+b'],
    ['{{ "hi @ada" | php_preg_replace: "|@([[:alpha:]]+)|", "[$1]" }}', 'hi [ada]'],
    [
      '{{ created }} {{ created | php_strtotime }} {{ created | php_strtotime | php_date: "jS M H:i P" }}',
      '2024-03-01 10:00:00 1709283600 1st Mar 10:00 +01:00',
    ],
  ]));

test("markup is its HTML to PHP, is not escaped twice, and never makes markup of a visitor's text", () =>
  assertPrints([
    ['{{ html | php_strlen }}', '22'],
    ['{{ html | append: visitor }}', '<b>Tom &amp; Jerry</b>&lt;script&gt;&amp;'],
    ['{{ html | append: visitor | raw }}', '<b>Tom &amp; Jerry</b><script>&'],
    ['{{ html | php_array: visitor | php_implode: "<" }}', '<b>Tom &amp; Jerry</b>&lt;&lt;script&gt;&amp;'],
    ['{{ html | php_strip_tags }}|{{ html | php_substr: 0, 2 }}', 'Tom &amp; Jerry|&lt;b'],
    ['{{ html | php_str_replace: "Tom", visitor }}', '&lt;b&gt;&lt;script&gt;&amp; &amp; Jerry&lt;/b&gt;'],
    [
      '{% capture c %}{{ visitor }}{% endcapture %}{{ c | php_trim }}|{{ c | php_htmlspecialchars_decode }}',
      '&lt;script&gt;&amp;|&lt;script&gt;&amp;',
    ],
    ['{{ visitor | append: "\\n" | php_nl2br }}', '&lt;script&gt;&amp;<br />\n'],
    [`{{ '"<' | php_htmlspecialchars: 0 }}|{{ '"<' | php_htmlspecialchars: 0 | raw }}`, '&#34;&lt;|"&lt;'],
  ]));

test('errors have a code and a place', async () => {
  const cases = [
    ['{{ 1 | divided_by: zero }}', /^TEMPLATE_FAILED: Division by zero.*main.*line:2, col:2/],
    ['{{ list }}', /^TEMPLATE_FAILED: An array cannot be escaped/],
    ['{{ visitor | plus: 1 }}', /^TEMPLATE_FAILED: Arithmetic/],
    ['{{ missing | php_count }}', /^TEMPLATE_FAILED: php_count: expected an array, but got null.*line:2/],
    ['{{ "a" | php_substr }}', /^TEMPLATE_FAILED: php_substr cannot take 1/],
    ['{{ visitor | php_strtotime }}', /^TEMPLATE_UNSUPPORTED: .*strtotime.*line:2/],
    ['{{ "a" | php_str_repeat: 999999999 }}', /^TEMPLATE_LIMIT: .*memoryLimit/],
    ['{{ "a" | php_str_pad: 999999999 }}', /^TEMPLATE_LIMIT: .*memoryLimit/],
    ['{{ "%999999999s" | php_sprintf: 1 }}', /^TEMPLATE_LIMIT: .*memoryLimit/],
    ['{{ 1 | php_range: 999999999 }}', /^TEMPLATE_LIMIT: .*memoryLimit/],
    ['{{ "a" | php_str_repeat: 50 | php_preg_match: "/(a+)+b/" }}', /^TEMPLATE_LIMIT: A regular expression/],
    ['{{ "a" | php_strln }}', /^TEMPLATE_INVALID: .*Did you mean "php_strlen"/],
    ['{% if zero list %}{% endif %}', /^TEMPLATE_INVALID: expected an operator.*line:2, col:13/],
  ];
  for (const [source, error] of cases) assert.match((await outcome(`{% php_rules %}\n ${source}`)).error, error);
});

test('a converter can ask which calls are supported', () => {
  assert.match(phpFunctions.preg_match.supports(['/(a)\\1/', undefined]), /regular expression/);
  assert.match(phpFunctions.date.supports(['Y T']), /"T"/);
  assert.equal(phpFunctions.date.supports(['Y \\T']), undefined);
  assert.equal(phpFunctions.date.supports([undefined]), undefined);
});

test("other templates keep Liquid's rules, and can use the filters", async () => {
  const other = '{% if zero %}{{ true }}{% endif %}{{ list | php_count }}';
  const { compiled } = await render({ main: '{% php_rules %}{{ true }}{% include "other" %}', other }, data);
  assert.deepEqual(compiled, { output: '1true3' });
  assert.match((await outcome('{% if (zero or list) %}{% endif %}')).error, /^TEMPLATE_INVALID/);
  assert.doesNotMatch((await outcome('{{ 1 | phpcount }}')).error, /php_count/);
});

test("an application's own tags and filters win", async () => {
  const own = await bothWays({
    configureLiquid(liquid) {
      for (const name of ['php_count', 'php_if', 'php_bool', 'plus']) liquid.registerFilter(name, () => 'own');
      liquid.registerTag('unported', { render: () => 'tag' });
    },
  });
  const source =
    '{% php_rules %}{{ 1 | php_count }}{{ 1 | php_if: 2, 3 }}{{ 1 | plus: 1 }}{% if zero %}!{% endif %}{% unported %}';
  assert.equal((await outcome(source, own)).output, 'ownownowntag');
});

test('a template with an unported part refuses to render, even if that part is not reached', async () => {
  const source = `a\n{% if false %}{% unported 'it calls eval()' %}<?php eval("{{ {% '"); ?>{% endunported %}{% endif %}`;
  assert.match((await outcome(source)).error, /^TEMPLATE_UNPORTED: .*it calls eval\(\).*line:2, col:15/);
  const shown = '{% unported %}{{ a }}{% endunported %}';
  assert.equal((await outcome(`{% raw %}${shown}{% endraw %}`)).output, shown);
});

test('development gives no warning for what PHP may read', async (t) => {
  const source =
    '{% php_rules %}{{ none.values }}{{ none.map }}{{ map[2] }}{{ map[9] }}{{ map | php_count }}{{ (2 | php_map: 1, 1, 2).k }}';
  const app = await bootPage(t, source, data(), { env: 'development' });
  assert.match((await app.get('/')).body, /^two3/);
  assert.deepEqual(
    app.logged.filter(({ msg }) => /\.liquid:\d/.test(msg)),
    [],
  );
});
