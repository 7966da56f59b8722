// The compiler makes JavaScript from templates. Nothing that a template says may become part of that code.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { projectRoot } from '../support/app.js';
import { bothWays } from '../support/both-ways.js';

const attack = 'globalThis.templateRan=1';
const pieces = [...'\'"`\\\n\u2028\u2029]);', '${', '*/', '/*', '//', '__proto__', 'constructor', 'toString', attack];
const awkward = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 5 }).map((all) => all.join(''));
/** What Liquid takes as a bare name: the compiler's own variables, keywords, and names that objects inherit. */
const bareName = fc.constantFrom(
  ...'__proto__ constructor toString out context place v1 yield a-b a? é\u200b'.split(' '),
);

/** `T` is bare text, `S` a string literal and `N` a name. */
const positions = [
  'T',
  '{% raw %}T{% endraw %}',
  '{% comment %}T{% endcomment %}',
  '{{ S }}{{ N }}{{ N.N }}{{ data.N }}{{ data[S] }}{{ [S] }}{{ data[S].N }}{{ S.N }}',
  '{{ N | append: S | default: S, N: S }}',
  '{% assign N = S %}{{ N }}',
  '{% capture N %}T{% endcapture %}{% capture S %}T{% endcapture %}{{ N }}{{ [S] }}',
  '{% increment N %}{% decrement N %}',
  '{% if S == N or N contains S %}T{% elsif data[S] %}T{% endif %}',
  '{% case S %}{% when S, N %}T{% else %}T{% endcase %}',
  '{% for N in list[S] %}{% else %}T{% endfor %}{% for N in S N: S %}{{ N }}{{ forloop.name }}{{ forloop[S] }}{% endfor %}',
  '{% tablerow N in S N: S %}{{ N }}{% endtablerow %}',
  '{% cycle S: S, N %}{% cycle S, N %}',
  "{% render 'part', N: S %}{% render 'part' with S as N %}{% render 'part' for S as N %}",
  "{% include 'part' with S, N: S %}",
  '{% render S %}',
  '{% include S %}',
  '{% form_text S, S, S: S, N: S %}{{ S | form_label: S, N: S }}{% form_label S do %}T{% endform_label %}',
  '{% block N %}T{% endblock %}',
  "{% layout 'part', N: S %}T",
];

/** Liquid's literals know backslash escapes. */
const literalOf = (text) => `'${text.replace(/['\\]/g, '\\$&')}'`;

test('awkward text in any position of a template renders as the interpreter renders it, and never runs', async (t) => {
  const render = await bothWays();
  const rendered = new Set();
  const staysText = fc.asyncProperty(fc.constantFrom(...positions), awkward, bareName, async (shape, text, name) => {
    const fill = (source) => source.replace(/\b[TSN]\b/g, (mark) => ({ T: text, S: literalOf(text), N: name })[mark]);
    const variables = () => ({ [name]: 'named', [text]: 'odd', data: { [name]: 1, [text]: 2 }, list: [] });
    const { compiled, interpreted } = await render(
      { main: fill(shape), part: fill('T{{ N }}{{ content }}') },
      variables,
    );
    assert.deepEqual(compiled, interpreted);
    assert.equal(globalThis.templateRan, undefined);
    if (shape === 'T') assert.deepEqual(compiled, { output: text });
    if ('output' in compiled) rendered.add(shape);
  });
  await fc.assert(staysText, { seed: Number(process.env.SEED ?? 17), numRuns: Number(process.env.RUNS ?? 500) });
  t.diagnostic(`${rendered.size} of ${positions.length} positions rendered`);
  // The two others name partials that do not exist.
  assert.equal(rendered.size, positions.length - 2);
});

test('where code cannot be made from strings, the interpreter renders', async () => {
  const script = `
    import { Controller, createApp } from 'forecourt';
    const index = class extends Controller { indexAction() { return { list: ['<', 2] }; } };
    const views = { 'index/index': "{% for it in list %}{% render 'row', it: it %}{% endfor %}", row: '[{{ it }}]' };
    const app = await createApp({ env: 'production', controllers: { index }, views });
    console.log((await app.inject({ url: '/' })).body);`;
  const args = ['--disallow-code-generation-from-strings', '--input-type=module', '--eval', script];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: projectRoot });
  assert.equal(stdout, '[&lt;][2]\n');
});
