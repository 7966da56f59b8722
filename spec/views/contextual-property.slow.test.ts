import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parse } from 'parse5';
import { awkwardText, contextual } from '../support/escaping.js';

/** RUNS=2000 searches longer. */
const runs = Number(process.env.RUNS ?? 25);
const render = await contextual();

const childrenOf = (node) => (node.childNodes ?? []).filter((it) => it.nodeName !== '#text');
const shapeOf = (node) => [node.nodeName, node.attrs?.map(({ name }) => name), childrenOf(node).map(shapeOf)];
const find = (node) =>
  node.attrs?.some(({ name }) => name === 'id') ? node : childrenOf(node).map(find).find(Boolean);

const text = (node) => node.childNodes.map(({ value }) => value).join('');
const attribute = (node) => node.attrs.find(({ name }) => name !== 'id').value;
const run = (code) => new Function('let got; const f = (value) => (got = value);\n' + code + '\nreturn got')();
const script = (node) => run(text(node));
const handler = (node) => run(attribute(node));
const url = (node) => new URL(attribute(node), 'https://site.test');
const unescapeCss = (css) => css.replace(/\\([\da-f]+) /g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
const cssString = (css) => unescapeCss(/^[^"]*"([^"\n]*)"[^"]*$/.exec(css)[1]);

/** Each template, and how to read the value back from the element that has an id. */
const places = [
  ['<p id=a>{{ v }}</p>', text],
  ['<p id=a title="{{ v }}"></p>', attribute],
  ["<p id=a title='{{ v }}'></p>", attribute],
  ['<p title={{ v }} id=a></p>', attribute],
  ['<p title=x{{ v }} id=a></p>', (node) => attribute(node).slice(1)],
  ['<p id=a title="&{{ v }}"></p>', (node) => attribute(node).slice(1)],
  ['{% capture c %}{{ v }}{% endcapture %}<p id=a title="{{ c }}"></p>', attribute],
  ['<textarea id=a>{{ v }}</textarea>', text],
  ['<pre id=a>{{ v }}</pre>', text],
  ['<title id=a><{{ v }}</title>', (node) => text(node).slice(1)],
  ['<svg><text id=a><![CDATA[{{ v }}]]></text></svg>', text],
  ['<a id=a href="/x?q={{ v }}&b=1"></a>', (node) => url(node).searchParams.get('q')],
  ['<a id=a href="/x?q={{ v | url_encode }}"></a>', (node) => url(node).searchParams.get('q')],
  ['<a id=a href=/x/_{{ v }}?b></a>', (node) => decodeURIComponent(url(node).pathname.slice(4))],
  ['<a id=a href="#{{ v }}"></a>', (node) => decodeURIComponent(url(node).hash.slice(1))],
  ['<script id=a>f({{ v }})</script>', script],
  ['<script id=a>f({{ v | json }})</script>', script],
  ['<script id=a>f({{ v | script_json }})</script>', script],
  ['<script id=a>f("{{ v }}")</script>', script],
  ["<script id=a>/'/; f('{{ v }}')</script>", script],
  ['<script id=a>f(`{{ v }}`)</script>', script],
  ['<script id=a>f(`${ {a: {{ v }} }.a }`)</script>', script],
  ['<script id=a>f("<{{ v }}".slice(1))</script>', script],
  ['<script id=a><!--\nf("{{ v }}") // {{ v }}\n/*{{ v }}*/ //--></script>', script],
  ['<script id=a>f(/^{{ v }}$/.exec({{ v }})[0])</script>', script],
  ['<svg><script id=a>f("{{ v }}")</script></svg>', script],
  ['<script id=a type="application/ld+json">{"a": {{ v }}}</script>', (node) => JSON.parse(text(node)).a],
  ['<script id=a type="importmap">{"a": "{{ v }}"}</script>', (node) => JSON.parse(text(node)).a],
  ['{% inline_script id: "a" do %}f("{{ v }}"){% endinline_script %}{% inline_script %}', script],
  ['<p id=a onclick="f({{ v }})"></p>', handler],
  ['<p id=a onclick="f(&quot;{{ v }}&quot;)"></p>', handler],
  ["<p onclick=f('{{ v }}') id=a></p>", handler],
  [`<a id=a href="javascript:f('{{ v }}')"></a>`, (node) => run(decodeURIComponent(attribute(node).slice(11)))],
  ['<style id=a>p::after { content: "{{ v }}" }</style>', (node) => cssString(text(node))],
  [`<p id=a style='content: "{{ v }}"'></p>`, (node) => cssString(attribute(node))],
  ['<iframe id=a srcdoc="<p id=b>{{ v }}</p>"></iframe>', (node) => text(find(parse(attribute(node))))],
  ['<style>p { color: {{ v }} }</style>'],
  ['<!--{{ v }}--><!-- -{{ v }}> -->'],
  ['<noscript><p title="{{ v }}">{{ v }}</p></noscript>'],
  ['<script type="text/template"><p>{{ v }}{{ v | raw }}</p></script>'],
  ['<p title="{{ v | raw }}" lang={{ v | raw }} dir=ltr></p><textarea>{{ v | raw }}</textarea>'],
  ['<script>{{ v | raw }}</script><style>{{ v | raw }}</style><!-- {{ v | raw }} -->'],
];

test('awkward text leaves the tree as it is, and reads back unchanged', async () => {
  for (const [source, read] of places) {
    const template = `${source}<hr>`;
    const shape = shapeOf(parse(await render(template, { v: 'plain' })));
    const property = fc.asyncProperty(awkwardText, async (v) => {
      const page = await render(template, { v });
      assert.deepEqual(shapeOf(parse(page)), shape, page);
      if (read) assert.equal(read(find(parse(page))), v, page);
    });
    await fc.assert(property, { seed: 21, numRuns: runs, examples: [[''], ['\n']] });
  }
});

test('no way of splitting a URL among outputs and text gives it an unsafe scheme', async () => {
  const part = fc.constantFrom(
    '',
    ' ',
    '\x01',
    'java',
    'Java\t',
    'script',
    'script:',
    ':',
    'javascript',
    ' JAVASCRIPT:',
    'x',
  );
  const starts = [
    '{{ a }}{{ b }}{{ c }}',
    ' {{ a }}:{{ b }}',
    'java{{ a }}{{ b }}',
    '{{ a }}script:{{ b }}',
    '{{ a }}://{{ b }}',
  ];
  for (const start of [
    ...starts,
    '{{ a }} {{ b }}',
    '&#106;ava{{ a }}',
    '{% if c == "x" %}/{% endif %}{{ a }}{{ b }}',
  ]) {
    const property = fc.asyncProperty(part, part, part, async (a, b, c) => {
      const page = await render(`<a id=a href="${start}"></a>`, { a, b, c });
      assert.match(
        URL.parse(attribute(find(parse(page))), 'https://site.test')?.protocol ?? 'about:',
        /^(https|about):$/,
        page,
      );
    });
    await fc.assert(property, { seed: 21, numRuns: runs * 2 });
  }
});
