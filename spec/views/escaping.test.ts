import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Markup } from 'forecourt';
import { rendered } from '../support/views.js';

const variables = {
  a: `<&'>`,
  lines: 'a<\nb',
  quoted: `Tom's "#4"\n<br />`,
  pair: { a: 1, b: 2 },
  bold: new Markup('<b>x</b>'),
  list: ['<', new Markup('<i>')],
  data: { end: '</script><!--', q: "'" },
};
const once = '&lt;&amp;&#39;&gt;';
const captured = '{% capture c %}{{ a }}{% endcapture %}';
const tagged = '{% capture c %} <b class="k">{{ a }}&nbsp;x</b> {% endcapture %}';
const views = { row: '{{ it }}', base: '[{% block main %}<b>{{ a }}</b>{% endblock %}]' };

const expectations = [
  [
    '{{ a | escape }} {{ a | escape | escape }} {{ a | escape_once }} {{ a | xml_escape }}',
    `${once} ${once} ${once} ${once}`,
  ],
  [
    `${captured}{{ c }} {% echo c %} {% cycle c %} {% assign d = c %}{{ d }} {{ c | escape }}`,
    `${once} ${once} ${once} ${once} ${once}`,
  ],
  [`${captured}{% capture outer %}<p>{{ c }}</p>{% endcapture %}{{ outer }}`, `<p>${once}</p>`],
  [
    `${captured}{% render 'row', it: c %} {% include 'row', it: c %} {% partial 'row', it: c %}`,
    `${once} ${once} ${once}`,
  ],
  [
    `${captured}{{ c | truncate: 3, '' }} {{ c | size }} {{ c.size }} {{ c | url_encode }} {{ c | split: '&' | last }}`,
    '&lt;&amp;&#39; 4 4 %3C%26&#39;%3E &#39;&gt;',
  ],
  [
    `${captured}{{ c | replace: 'amp', 'x' }} {{ c | remove: '&' }} {{ c | upcase }} {{ c | json }}`,
    `${once} &lt;&#39;&gt; ${once} &#34;${once}&#34;`,
  ],
  [
    `${captured}{% if c == a and a == c and c contains '&' and c != blank and c > '!' %}same{% endif %}{% case c %}{% when a %} too{% endcase %}`,
    'same too',
  ],
  [
    '{% capture n %}4{% endcapture %}{{ n | plus: 1 }} {% for i in (1..n) %}{{ i }}{% endfor %} {% if n >= 4 and n < 5 and n <= 4 %}in{% endif %}',
    '5 1234 in',
  ],
  [
    '{% capture e %}{% endcapture %}{% if e == empty %}{{ e | default: a }}{% endif %} {{ bold | default: a }}',
    `${once} <b>x</b>`,
  ],
  [`${tagged}{{ c | strip | append: a | prepend: '<' }}`, `&lt;<b class="k">${once}&nbsp;x</b>${once}`],
  [`${tagged}{{ c | upcase | replace: 'X', '<' }}`, ` <b class="k">${once}&nbsp;&lt;</b> `],
  [`${tagged}{{ c | strip_html }}`, ` ${once}\u00a0x `],
  ['{{ bold | escape }} {{ bold | truncate: 5 }}', '&lt;b&gt;x&lt;/b&gt; &lt;b...'],
  ["{{ a | append: bold }} {{ a | replace: '&', bold }}", `${once}<b>x</b> &lt;<b>x</b>&#39;&gt;`],
  [
    "{{ list | join: '&' }} {{ list | push: bold | last }} {{ a | split: '&' | join: bold }}",
    '&lt;&amp;<i> <b>x</b> &lt;<b>x</b>&#39;&gt;',
  ],
  ['{{ lines | newline_to_br }}', 'a&lt;<br />\nb'],
  ['{% assign r = a | raw %}{{ r }} {{ r | append: a }}', `<&'> <&'>${once}`],
  ["{% layout 'base' %}{% block main %}{{ block.super }}{{ a }}{% endblock %}", `[<b>${once}</b>${once}]`],
  [
    "{% placeholder 'p', a %}{% placeholder 'p', bold %}{% placeholder 'p' do %}<p>{{ a }}</p>{% endplaceholder %}{% placeholder 'p', separator: '&' %}",
    `${once}&amp;<b>x</b>&amp;<p>${once}</p>`,
  ],
  [
    `${captured}{% head_title c %}{% head_title %}{% form_hidden 'h', c %}`,
    `<title>${once}</title><input type="hidden" name="h" id="h" value="${once}">`,
  ],
  [
    "{% assign n = quoted | newline_to_br %}{{ n | remove: '#' }}|{{ n | replace: '4', 'four' | remove: ';' | remove: 'br' }}",
    'Tom&#39;s &#34;4&#34;<br />\n&lt;br /&gt;|Tom&#39;s &#34;#four&#34;<br />\n&lt; /&gt;',
  ],
  [
    "{% assign n = lines | newline_to_br %}{% assign p = '<p>' | raw %}{{ n | remove: '<br />' }}|{{ n | replace: '<br />', '<p>' }}|{{ n | replace: '<br />', p }}",
    'a&lt;\nb|a&lt;&lt;p&gt;\nb|a&lt;<p>\nb',
  ],
  [
    "{% assign p = '<p>' | raw %}{{ quoted | newline_to_br | replace: '<br />', p }}|{{ '<br />' | newline_to_br | replace: '<br />', p }}",
    'Tom&#39;s &#34;#4&#34;<p>\n&lt;br /&gt;|&lt;br /&gt;',
  ],
  [
    `{% capture c %}<i title="a>'">'{{ "'" }}&apos;</i>{% endcapture %}{{ c | replace: "'", '’' }}{{ c | remove_first: "'" | replace_last: "'", 'z' | remove: '</i>' }}`,
    `<i title="a>'">’’’</i><i title="a>'">&#39;z`,
  ],
  [
    "{% capture c %}<b>1 < i</b><script>i</script>{% endcapture %}{{ c | remove: ' ' | remove: '>' | remove: '<b' | remove: '</script>' | replace: 'i', 'j' | remove: '' }}",
    '<b>1&lt;j</b><script>i</script>',
  ],
  [
    `${captured}{% if a contains c %}in{% endif %} {{ '' | split: '' | push: c | push: a | uniq | join: '+' }}`,
    `in ${once}`,
  ],
  [
    "{% capture c %}1 < 2 {{ a }}{% endcapture %}{{ c | truncate: 50 }}|{{ c | escape }}|{% form_hidden 'h', c %}",
    `1 &lt; 2 ${once}|1 &lt; 2 ${once}|<input type="hidden" name="h" id="h" value="1 &lt; 2 ${once}">`,
  ],
  ['{% capture c %}a < b <i>c</i>{% endcapture %}{{ c | strip_html }}|{{ c | upcase }}', 'a &lt; b c|A < B <i>C</i>'],
  [
    "{% assign u = 'default' | url: query: pair %}{% inline_script do %}f({{ u | script_json }}, '{{ u }}'){% endinline_script %}{% inline_script %}",
    String.raw`<script>f("/?a=1\u0026b=2", '/?a=1&amp;b=2')</script>`,
  ],
  [
    `{% capture c %}'3<b>x</b>9{{ "'" }}{% endcapture %}{{ c | strip: "'" }} {{ c | rstrip: ';' }} {{ a | escape | rstrip: ';>' }}`,
    "3<b>x</b>9 '3<b>x</b>9&#39; &lt;&amp;&#39;",
  ],
  ['{{ data | script_json }}', String.raw`{"end":"\u003c/script\u003e\u003c!--","q":"\u0027"}`],
];

for (const [script, expected] of expectations) {
  test(script, async (t) => assert.equal(await rendered(t, script, variables, { views }), expected));
}

test('script and style bodies are code, but cannot close their element', async (t) => {
  const script =
    '{% head_script code: end %}{% head_script do %}go({{ data | script_json }} < 1);{% endhead_script %}{% head_script %}{% head_style css %}{% head_style %}';
  const page = await rendered(t, script, {
    end: 'x = "</SCRIPT><!-- <b>"',
    data: 2,
    css: 'a > b { content: "</style>" }',
  });
  assert.equal(
    page,
    String.raw`<script>x = "\u003C/SCRIPT>\u003C!-- <b>"</script>
<script>go(2 < 1);</script><style media="screen">a > b { content: "\3C /style>" }</style>`,
  );
});
