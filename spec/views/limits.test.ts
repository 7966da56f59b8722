import { test } from 'node:test';
import { ViewHelper } from 'forecourt';
import { coded, controller } from '../support/app.js';
import { failure } from '../support/views.js';

class Again extends ViewHelper {
  direct() {
    return this.view.render('index/index');
  }
}

const faults = [
  ["{% render 'index/index' %}", 'TEMPLATE_LIMIT', '50 deep (maxDepth)', 'line:1'],
  ["{% include './index' %}", 'TEMPLATE_LIMIT', 'maxDepth'],
  ["{% layout 'ping' %}", 'TEMPLATE_LIMIT', 'maxDepth'],
  ["{% partial 'index/index' %}", 'TEMPLATE_LIMIT', '1000 helper calls', '"partial"'],
  ['{% again %}', 'TEMPLATE_LIMIT', '"again"'],
  ["{% action 'index' %}", 'TEMPLATE_LIMIT', '10 deep'],
  ['{% for i in (1..9999999999) %}{% endfor %}', 'TEMPLATE_LIMIT', '20000000', 'memoryLimit'],
  [
    "{% assign a = 'x' %}{% for i in (1..99) %}{% capture a %}{{ a }}{{ a }}{% endcapture %}{% endfor %}",
    'TEMPLATE_LIMIT',
    'memoryLimit',
  ],
  ['one\n  {% if %}{% endif %}', 'TEMPLATE_INVALID', 'index/index.liquid, line:2, col:8'],
  ['one\n  {{ a | shout }}', 'TEMPLATE_INVALID', 'shout', 'index/index.liquid, line:2, col:3'],
  ["{% render 'broken' %}", 'TEMPLATE_INVALID', 'broken.liquid, line:1, col:1'],
  ["{% placeholder 'a' do %}", 'TEMPLATE_INVALID', 'not closed'],
  ["{% placeholder 'a' %}x{% endplaceholder %}", 'TEMPLATE_INVALID', '{% placeholder … do %}'],
  ["{% form_txt 'a' %}", 'TEMPLATE_INVALID', 'Did you mean "form_text"?'],
  ["{{ 'a' | formText }}", 'TEMPLATE_INVALID', 'Did you mean "form_text"?'],
  [`{% form_text 'a', class="x" %}`, 'TEMPLATE_INVALID', 'class: "wide"'],
  ['{% partial row %}', 'TEMPLATE_NOT_FOUND', 'Put the name in quotes'],
  ['{% head_title a | t %}', 'TEMPLATE_INVALID', 'round brackets'],
  ["\n{% url 'nowhere' %}", 'ROUTE_NOT_FOUND', '"nowhere"', 'default, file:', 'line:2'],
  ['{% menu max_dept: 1 %}', 'ARGUMENT_INVALID', 'Did you mean "maxDepth"?'],
  ["{% head_title 'a', placement: 'first' %}", 'ARGUMENT_INVALID', 'prepend'],
  ['{{ model.broken }}', 'TEMPLATE_FAILED', 'no database', 'index/index.liquid, line:1'],
  ["{% action 'none' %}", 'TEMPLATE_FAILED', 'NO_ACTION'],
];

for (const [script, code, ...parts] of faults) {
  test(`${code}: ${script.trim()}`, async (t) => {
    const views = { ping: "{% layout 'pong' %}", pong: "{% layout 'ping' %}", broken: '{% endif %}' };
    const model = {
      get broken() {
        throw new Error('no database');
      },
    };
    const controllers = { index: controller({ indexAction: () => ({ model }) }) };
    coded(code, ...parts)(await failure(t, script, {}, { views, controllers, viewHelpers: { again: Again } }));
  });
}

test('loops that would run for ages stop at the time limit', async (t) => {
  const script =
    '{% assign r = (1..9999) %}{% for a in r %}{% for b in r %}{% for c in r %}{% endfor %}{% endfor %}{% endfor %}';
  coded(
    'TEMPLATE_LIMIT',
    '20 ms (timeLimit)',
  )(await failure(t, script, {}, { resources: { view: { timeLimit: 20 } } }));
});
