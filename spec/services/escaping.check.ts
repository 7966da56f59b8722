// Needs Chromium: on the PATH, or named by CHROMIUM.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import fc from 'fast-check';
import { view } from 'forecourt/plugins/view';
import { chromium } from 'playwright-core';
import { serve } from '../support/app.js';
import { awkwardText } from '../support/escaping.js';
import { bootPage } from '../support/views.js';

const template = `<!doctype html><meta charset="utf-8">
<script>var hits = 0, got = []; function hit() { hits++ } function f(value) { got.push(value) }</script>
{% for v in values %}<section>
<script>f({{ v }}); f("{{ v }}"); f('{{ v }}'); f(\`{{ v }}\`); f(/^{{ v }}$/.exec({{ v | json }})[0]) // {{ v }}
/* {{ v }} */</script>
<script type="application/json">{"v": {{ v }}}</script>
<button onclick="f({{ v }}); f('{{ v }}')"></button><button onclick=f(&quot;{{ v }}&quot;)></button>
<style>#p{{ forloop.index }} { color: {{ v }}; --text: "{{ v }}"; width: 7px }</style>
<p id="p{{ forloop.index }}" style="color: {{ v }}; font-family: '{{ v }}'; height: {{ 9 }}px"></p>
<a href="/find/_{{ v }}?q={{ v }}#{{ v }}"></a><textarea>{{ v }}</textarea>
</section>{% endfor %}
{% for link in links %}<a class="link" href="{{ link }}"></a><a class="link" href="{{ none }}{{ link }}"></a>{% endfor %}`;

async function open(t, escaping, variables) {
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  t.after(() => browser.close());
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  await page.goto(await serve(t, await bootPage(t, template, variables, { plugins: [view({ escaping })] })));
  return { page, errors };
}

const links = ['javascript:hit()', ' JaVa\tScRiPt:hit()', '\x01javascript:hit()'];
const schemes = `[...document.querySelectorAll('.link')].map((link) => link.protocol)`;

test('in Chromium, awkward text stays a value in scripts, handlers, styles and URLs', async (t) => {
  const values = fc.sample(awkwardText, { seed: 21, numRuns: 300 });
  const { page, errors } = await open(t, 'contextual', { values, links });
  assert.deepEqual(
    await page.evaluate('got.splice(0)'),
    values.flatMap((v) => Array(5).fill(v)),
  );

  const found = await page.evaluate(`[...document.querySelectorAll('section')].map((section) => {
    for (const button of section.querySelectorAll('button')) button.click();
    const style = getComputedStyle(section.querySelector('p'));
    const url = new URL(section.querySelector('a').href);
    const probe = document.createElement('p');
    probe.style.fontFamily = style.getPropertyValue('--text');
    const parts = [url.pathname.slice(7), url.hash.slice(1)].map(decodeURIComponent);
    const json = JSON.parse(section.querySelector('[type]').text).v;
    return {
      values: [...got.splice(0), ...parts, url.searchParams.get('q'), json, section.querySelector('textarea').value],
      style: [style.width, style.height, probe.style.fontFamily === section.querySelector('p').style.fontFamily],
    };
  })`);
  assert.equal(found.length, values.length);
  for (const [at, v] of values.entries())
    assert.deepEqual(found[at], { values: Array(8).fill(v), style: ['7px', '9px', true] });
  assert.deepEqual(new Set(await page.evaluate(schemes)), new Set(['about:', 'http:']));
  assert.equal(await page.evaluate('hits'), 0);
  assert.deepEqual(errors, []);
});

test('without the setting, Chromium takes the same links for scripts', async (t) => {
  const { page } = await open(t, 'html', { values: [], links });
  assert.deepEqual(new Set(await page.evaluate(schemes)), new Set(['javascript:']));
});
