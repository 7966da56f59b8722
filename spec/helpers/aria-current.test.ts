import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { rendered } from '../support/views.js';

const here = { label: 'Here & now', controller: 'index' };
const section = { label: 'Section', uri: '/section', pages: [here, { label: 'Other', controller: 'other' }] };

test('aria_current marks the one page that the visitor is on', async (t) => {
  for (const [tag, pages, expected] of [
    ['menu pages', [section], []],
    ['menu pages, aria_current: true', [section], ['a Here & now']],
    ['menu pages, aria_current: true', [{ ...here, label: 'Top', pages: [here] }], ['a Here & now']],
    ['menu pages, aria_current: true, max_depth: 0', [{ ...here, label: 'Top', pages: [here] }], ['a Top']],
    ['menu pages, aria_current: true, max_depth: 0', [section], []],
    ['menu pages, aria_current: true, only_active_branch: true, render_parents: false', [section], ['a Here & now']],
    ['breadcrumbs pages', [section], []],
    ['breadcrumbs pages, aria_current: true', [section], ['span Here & now']],
    ['breadcrumbs pages, aria_current: true, link_last: true', [section], ['a Here & now']],
    ['breadcrumbs pages, aria_current: true, min_depth: 0, max_depth: 0', [section], []],
  ]) {
    const $ = load(await rendered(t, `{% ${tag} %}`, { pages }));
    const marked = $('[aria-current=page]').map((_, node) => `${node.name} ${$(node).text()}`);
    assert.deepEqual([...marked], expected, tag);
  }
});
