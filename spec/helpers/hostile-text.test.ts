import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import fc from 'fast-check';
import { defineForm } from 'forecourt';
import * as z from 'zod';
import { boot, controller } from '../support/app.js';

// Every built-in helper, with `x` in each argument that is not code.
const named = 'class: x, id: x, attrs: attrs, data-x: list';
const calls = {
  action: "{% action 'widget', word: x %}",
  appHelper: "{{ 'formText' | app_helper: x, x }}{{ 't' | app_helper: x }}",
  assetUrl: '<img src="{{ x | asset_url }}">',
  baseUrl: '<a href="{{ x | base_url }}">{% base_url x %}</a>',
  breadcrumbs: '{% breadcrumbs pages, separator: x %}{% breadcrumbs pages, link_last: true %}',
  cspNonce: '{% csp_nonce x %}',
  doctype: '',
  flashMessages: "{% assign flashed = 'default' | flash_messages %}<p>{{ flashed.first | default: x }}</p>",
  'forecourt:cache': '{% cache x, tags: \'all\' %}<p title="{{ x }}">{{ x }}</p>{% endcache %}',
  form: `{% form form, submit: x, ${named} %}`,
  formField: `{% form_field form.fields.text, label: x, hint: x, ${named} %}`,
  formSummary: '{% form_summary form %}',
  formatDate: '{{ x | format_date }}',
  formatMoney: "{{ x | format_money: 'EUR' }}",
  formatNumber: '{{ x | format_number }}',
  formButton: `{% form_button x, x, ${named} %}`,
  formCheckbox: `{% form_checkbox 'c', x, checked_value: x, unchecked_value: x, ${named} %}{% form_checkbox x, x, disable_hidden: true %}`,
  formErrors: `{% form_errors list, ${named} %}`,
  formFile: `{% form_file x, ${named} %}`,
  formHidden: `{% form_hidden x, x, ${named} %}`,
  formLabel: `{% form_label x, x, ${named} %}`,
  formMultiCheckbox: '{% form_multi_checkbox x, list, options: list %}',
  formPassword: '{% form_password x, x, render_password: true %}',
  formRadio: `{% form_radio x, x, options: choices, separator: x, label_class: x, disable: list, ${named} %}`,
  formSelect: `{% form_select x, x, options: choices, multiple: true, disable: list, ${named} %}{% form_select 's', options: attrs %}`,
  formSubmit: '{% form_submit x, x %}',
  formText: `{% form_text x, x, type: x, ${named} %}`,
  formTextarea: `{% form_textarea x, x, rows: x, ${named} %}`,
  headLink: `{% head_link x, media: list, ${named} %}{% head_link rel: x, href: x %}{% head_link %}`,
  headMeta: `{% head_meta x %}{% head_meta name: x, content: x, ${named} %}{% head_meta %}`,
  headScript: `{% head_script x, type: x, ${named} %}{% head_script %}`,
  headStyle: `{% head_style 'p {}', media: x, ${named} %}{% head_style %}`,
  headTitle: '{% head_title x %}{% head_title x %}{% head_title separator: x, prefix: x, postfix: x %}',
  htmlList: `{% html_list nested, ${named} %}`,
  identity: '<p title="{% identity "name" %}">{% identity "name" %}</p>',
  inlineScript:
    '{% inline_script x %}{% inline_script id: "json" do %}{{ list | script_json }}{% endinline_script %}{% inline_script %}',
  locale: '',
  menu: '{% menu pages, ul_class: x, ul_id: x, active_class: x %}',
  paginationControl: '{% pagination_control rows %}',
  partial: "{% partial 'row', it: x %}",
  partialLoop: "{% partial_loop 'row', list, as: 'it' %}",
  placeholder:
    '{% placeholder x, x %}{% placeholder x, x %}{% placeholder x, prefix: x, separator: x, postfix: x, indent: x %}',
  plural: "{{ x | plural: x, 2 }}{{ 'one' | plural: '%d <%s>', 2, x }}",
  serverUrl: '<a href="{% server_url x %}"></a>',
  t: "{{ x | t }}{{ 'hi' | t: name: x }}{% capture b %}<b>{{ x }}</b>{% endcapture %}{{ 'hi' | t: name: b, other: x }}",
  timeAgo: '{{ x | time_ago }}',
  url: '<a href="{% url \'default\', action: x, q: x, query: attrs %}"></a>',
};
const direct = Object.values(calls).join('\n');
// And once more after a capture, when `x` has become markup.
const script = `${direct}<hr>{% capture x %}{{ x }}{% endcapture %}${direct}`;

const textForm = defineForm(z.object({ text: z.string(), choice: z.string() }));

function variablesFor(x) {
  const page = { label: x, uri: x, fragment: x, id: x, class: x, title: x, target: x };
  return {
    x,
    list: [x, x],
    nested: [x, [x]],
    attrs: { [`data-hostile-${x}`]: x },
    choices: [
      { value: x, label: x },
      { group: x, options: [x] },
    ],
    pages: [{ ...page, pages: [{ ...page, active: true }] }],
  };
}

/** The page without its text and its attributes' values. */
function structureOf(html) {
  const $ = load(html, null, false);
  const describe = (node) => {
    if (node.type === 'text') return '';
    const names = Object.keys(node.attribs ?? {}).map((name) => name.replace(/^data-hostile-.*/s, 'hostile'));
    return `<${node.name ?? node.type} ${names}>${node.children?.map(describe).join('') ?? ''}</>`;
  };
  return [$, $.root()[0].children.map(describe).join('')];
}

const piece = fc.constantFrom(
  ...'< > " \' & = / \\ ` { } % é &lt; &#34; --> <!-- ]]> {{x}} <img> </title> </textarea> </script> </style> </select> </option> onload=alert(1)'.split(
    ' ',
  ),
  ' ',
  '\t',
  '\n',
  '\f',
);
const hostile = fc.array(piece, { minLength: 1, maxLength: 6 }).map((pieces) => `x${pieces.join('')}`);

test('hostile text only ever comes back as text or as the value of an attribute', async (t) => {
  let variables;
  const app = await boot(t, {
    controllers: {
      index: controller({
        async indexAction() {
          await this.exchange.auth.loginAs({ name: variables.x });
          await this.helpers.flashMessenger(variables.x);
          const { x } = variables;
          variables.form = await this.helpers.form(textForm, {
            values: { text: x, choice: x },
            fields: { text: { label: x, hint: x }, choice: { as: 'radio', label: x, options: [x] } },
          });
          variables.form.addError('text', x);
          this.request.setParam('word', x);
          this.request.query = { q: x };
          variables.rows = await this.helpers.paginate([x, x, x], { perPage: 1 });
          this.response.status = 200;
          return variables;
        },
        widgetAction() {
          return { it: this.getParam('word') };
        },
      }),
    },
    views: { 'index/index': script, 'index/widget': '<p>{{ it }}</p>', row: '<p title="{{ it }}">{{ it }}</p>' },
    resources: { session: { store: 'memory' }, locale: { messages: { en: { hi: '<%{name}> %{other}' } } } },
  });
  assert.deepEqual(Object.keys(calls).sort(), app.services.viewHelpers.names.toSorted());
  const pageFor = async (x) => {
    variables = variablesFor(x);
    const { status, body } = await app.get('/');
    assert.equal(status, 200, app.logged[0]?.msg);
    return structureOf(body);
  };
  const [, expected] = await pageFor('harmless');

  const staysText = fc.asyncProperty(hostile, async (x) => {
    const [$, structure] = await pageFor(x);
    assert.equal(structure, expected);
    const texts = [
      $('textarea, button, p, b, option, .errors li')
        .map((_, it) => $(it).text())
        .get(),
      $('input[type=password], input[type=submit]')
        .map((_, it) => it.attribs.value)
        .get(),
    ];
    assert.deepEqual([...new Set(texts.flat())], [x]);
    assert.deepEqual(JSON.parse($('#json').first().text()), [x, x]);
  });
  await fc.assert(staysText, { seed: 4, numRuns: 200 });
});
