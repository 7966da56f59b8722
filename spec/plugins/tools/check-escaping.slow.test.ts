import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { project } from '../../support/app.js';
import { forecourtIn } from '../../support/command.js';

async function check(t, escaping) {
  const root = project(t, {
    'application/configs/application.ini': `[production]\nresources.view.escaping = ${escaping}`,
    'application/views/scripts/page.liquid': [
      `<a href="{{ link }}" title="{{ a }}">{{ a }}</a><a href="{% url %}?q={{ a | url_encode }}"></a>`,
      `<script>f({{ a | script_json }}); {% render 'code' %}</script>`,
      '{% if false %}<h{{ n }}>{% endif %}',
    ].join('\n'),
    'application/views/scripts/code.liquid': 'if (a<b) f({{ a }});',
  });
  const { code, out } = await forecourtIn(dirname(root))('check', '--json');
  const findings = JSON.parse(out).filter(({ kind }) => kind === 'escaping');
  for (const { message, file, line, column } of findings) assert.ok(message.startsWith(`${file}:${line}:${column}: `));
  return [
    code,
    findings.map(({ level, file, line, column }) => `${level} ${file.split('/').at(-1)}:${line}:${column}`),
  ];
}

test('check fails for a place that cannot be made safe, and judges a partial where it is used', async (t) => {
  assert.deepEqual(await check(t, 'contextual'), [1, ['problem page.liquid:3:17']]);
});

test('without the setting, check notes the outputs that need more, and passes', async (t) => {
  const notes = ['note page.liquid:3:17', 'note page.liquid:1:10', 'note code.liquid:1:12'];
  assert.deepEqual(await check(t, 'html'), [0, notes]);
});
