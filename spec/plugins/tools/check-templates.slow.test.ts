import assert from 'node:assert/strict';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { createApp } from 'forecourt';
import { project } from '../../support/app.js';
import { forecourtIn } from '../../support/command.js';

const inApplication = (files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`application/${path}`, text]));

/** The messages of `check`, apart from the note that the project has no TypeScript. */
async function messagesFor(t, files) {
  const { out, err } = await forecourtIn(dirname(project(t, inApplication(files))))('check', '--json');
  assert.ok(out.startsWith('['), out + err);
  return JSON.parse(out).flatMap(({ message }) => (message.includes('TypeScript') ? [] : message));
}

test('a folder that the config names as well is listed once', async (t) => {
  const root = project(t, {
    'application/configs/application.ini': 'resources.layout.layoutPath = APPLICATION_PATH "/layouts/scripts/"',
    'application/layouts/scripts/layout.liquid': '{{ content }}',
  });
  const app = await createApp({ root });
  t.after(() => app.close());
  const files = app.services.views.list().map(({ read }) => read().file);
  assert.deepEqual(files, [join(root, 'layouts/scripts/layout.liquid')]);
});

test('a fault is reported once, although its file has two names and two pages render it', async (t) => {
  const messages = await messagesFor(t, {
    'configs/application.ini': 'resources.layout.layoutPath = APPLICATION_PATH "/views/scripts/shared"',
    'views/scripts/shared/bar.liquid': `{% render 'nowhere' %}<a href="{{ link }}"></a>`,
    'views/scripts/first.liquid': "{% render 'bar' %}",
    'views/scripts/second.liquid': "{% render 'bar' %}",
  });
  assert.equal(messages.length, 2, messages.join('\n'));
  assert.match(messages[0], /bar\.liquid:1:1: there is no "nowhere\.liquid"/);
  assert.match(messages[1], /bar\.liquid:1:32: .* a check of the URL's scheme/);
});
