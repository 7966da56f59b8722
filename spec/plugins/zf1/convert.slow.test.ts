import assert from 'node:assert/strict';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { Controller, createApp, defineForm, ViewHelper } from 'forecourt';
import { parseFragment } from 'parse5';
import * as z from 'zod';
import { convertTemplate } from '../../../plugins/zf1/legacy/convert/template.js';
import { forecourtIn } from '../../support/command.js';
import { failure, rendered } from '../../support/views.js';
import { data, exact, sameTree, scripts } from './convert-cases.js';

const recorded = JSON.parse(readFileSync(new URL('convert-recorded.json', import.meta.url), 'utf8'));
const views = Object.fromEntries(Object.entries(scripts).map(([name, php]) => [name, convertTemplate(php).liquid]));
const bodyOf = (php, options?) => convertTemplate(php, options).liquid.replace('{% php_rules %}\n', '');

function treeOf(node) {
  const attributes = node.attrs?.map(({ name, value }) => `${name}=${value}`).sort();
  const children = node.childNodes?.filter(({ value }) => value?.trim() !== '').map(treeOf);
  return node.value?.trim() ?? [node.nodeName, attributes?.join(' '), ...(children ?? [])];
}

for (const [name, php] of Object.entries({ ...exact, ...sameTree })) {
  test(`a converted template prints what ZF1 did: ${name}`, async (t) => {
    const { result, liquid, notes } = convertTemplate(php);
    assert.equal(result, 'whole', notes[0]);
    const html = await rendered(t, liquid, data, { views });
    if (name in exact) assert.equal(html, recorded[name]);
    else assert.deepEqual(treeOf(parseFragment(html)), treeOf(parseFragment(recorded[name])));
  });
}

test('the result keeps the layout and comments, and reads as ordinary Liquid', () => {
  const php =
    '<?php // Rows ?>\n<?php foreach ($this->rows as $row): ?>\n  <p><?= $this->escape($row->getTitle()) ?></p>\n<?php endforeach ?>\n';
  assert.equal(bodyOf(php), '{% # Rows %}\n{% for row in rows %}\n  <p>{{ row.title }}</p>\n{% endfor %}\n');
});

test('a bare echo stays unescaped and is listed, unless escape is on', () => {
  assert.equal(bodyOf('<?= $this->a ?>'), '{{ a | raw }}');
  assert.deepEqual(convertTemplate('\n<?= $this->a ?>').unescaped, [2]);
  assert.equal(bodyOf('<?= $this->a ?>', { escape: true }), '{{ a }}');
  assert.match(bodyOf('<?= nl2br($this->escape($this->a)) ?>', { escape: true }), /raw/);
});

test('only the piece that cannot be converted is unported, and the page refuses to render', async (t) => {
  const { result, liquid } = convertTemplate(
    '<?php if (Acl::allows()): ?><p><?= $this->escape($this->a) ?></p><?php endif ?>',
  );
  assert.equal(result, 'partial');
  assert.match(liquid, /%\}<\?php if \(Acl::allows\(\)\) \?>\{% endunported %\}\{% if unported %\}<p>\{\{ a \}\}<\/p>/);
  assert.equal((await failure(t, liquid)).code, 'TEMPLATE_UNPORTED');
});

test("the application's own helper is listed, and is an error until it exists", async (t) => {
  const { liquid, helpers } = convertTemplate('<?= $this->PriceTag(3) ?>');
  assert.deepEqual(helpers, ['priceTag']);
  assert.equal((await failure(t, liquid)).code, 'HELPER_NOT_FOUND');
});

test('helpers named share and renderScript do not take the place of the tags that the converter writes', async (t) => {
  class Own extends ViewHelper {
    direct(text) {
      return `[${text}]`;
    }
  }
  const { liquid } = convertTemplate(
    "<?php $this->title = 'Boats' ?><?= $this->share('a') ?><?= $this->render('heading.phtml') ?>",
  );
  const views = { heading: convertTemplate('<?= $this->title ?>').liquid };
  assert.equal(await rendered(t, liquid, {}, { views, viewHelpers: { share: Own, renderScript: Own } }), '[a]Boats');
});

test("the application's own helper reads as a filter, unless Liquid has its name", async (t) => {
  const php =
    '<?= $this->priceTag($this->a, 2) ?> <?= strlen($this->priceTag(1, 1)) ?> <?= $this->truncate($this->a) ?>';
  assert.equal(
    bodyOf(php),
    "{{ a | price_tag: 2 | raw }} {{ 1 | price_tag: 1 | php_strlen }} {{ 'truncate' | app_helper: a | raw }}",
  );
  const viewHelpers = {
    priceTag: class extends ViewHelper {
      direct(amount, digits) {
        return `<b>${amount.toFixed(digits)}</b>`;
      }
    },
    truncate: class extends ViewHelper {
      direct() {
        return 'own';
      }
    },
  };
  assert.equal(await rendered(t, convertTemplate(php).liquid, { a: 5 }, { viewHelpers }), '<b>5.00</b> 10 own');
});

test("a translator object's messages are translated", () => {
  assert.equal(bodyOf('<?= $this->escape($this->translate->_("Save")) ?>'), "{{ 'Save' | t }}");
  assert.equal(convertTemplate('<?= $this->shape->translate(3) ?>').result, 'partial');
});

test('a form or a paginator is known by its value, and not by its name', async (t) => {
  const php =
    '<?= $this->secureForm ?> <?= count($this->rows) ?>:<?php foreach ($this->rows as $row) echo $row ?> ' +
    '<?php foreach ($this->paginator as $row) echo $row ?> <?= $this->login ?>';
  const login = defineForm(z.object({ name: z.string() }));
  class IndexController extends Controller {
    async indexAction() {
      const rows = await this.helpers.paginate(['a', 'b', 'c', 'd', 'e'], { perPage: 2 });
      return { secureForm: 'token', rows, paginator: ['x'], login: await this.helpers.form(login) };
    }
  }
  const views = { 'index/index': convertTemplate(php).liquid };
  const app = await createApp({ controllers: { index: IndexController }, views });
  t.after(() => app.close());
  assert.match((await app.inject({ url: '/' })).body, /^token 3:ab x <form .*name="name"/s);
});

test('a converted menu, pagination control and include render', async (t) => {
  const files = {
    'index/index': `<?= $this->navigation()->menu()->setUlClass('nav') ?>
<?= $this->paginationControl($this->rows, 'Sliding', 'pager.phtml') ?><?php include 'foot.phtml' ?>`,
    pager: '<?php foreach ($this->pagesInRange as $page) echo $page == $this->current ? "[$page]" : $page ?>',
    'index/foot': '|<?= count($this->rows) ?>',
  };
  const readIncluded = () => files['index/foot'];
  const views = Object.fromEntries(
    Object.entries(files).map(([name, php]) => [name, convertTemplate(php, { readIncluded }).liquid]),
  );
  class IndexController extends Controller {
    async indexAction() {
      return { rows: await this.helpers.paginate([1, 2, 3, 4, 5], { perPage: 2 }) };
    }
  }
  const config = { resources: { navigation: { pages: [{ label: 'Quay', uri: '/quay' }] } } };
  const app = await createApp({ controllers: { index: IndexController }, views, config });
  t.after(() => app.close());
  assert.match((await app.inject({ url: '/?page=2' })).body, /^<ul class="nav">.*>Quay<.*<\/ul>\s*1\[2\]3\|3$/s);
});

test('the layout sees what a script assigns to the view', async (t) => {
  const layouts = { layout: convertTemplate('<?= $this->tab ?>:<?= $this->layout()->content ?>').liquid };
  assert.equal(await rendered(t, convertTemplate('<?php $this->tab = "a" ?>b').liquid, {}, { layouts }), 'a:b');
});

test('the command converts a folder, goes on after bad files, and overwrites only with --force', async (t) => {
  const root = mkdtempSync(join(tmpdir(), 'convert-'));
  t.after(() => rmSync(root, { recursive: true }));
  mkdirSync(join(root, 'vendor'));
  symlinkSync(root, join(root, 'loop'));
  writeFileSync(join(root, 'vendor/v.phtml'), 'v');
  writeFileSync(join(root, 'bad.phtml'), '<?php if (');
  writeFileSync(join(root, 'huge.phtml'), 'x'.repeat(2 ** 20 + 1));
  writeFileSync(join(root, 'latin.phtml'), Buffer.from('caf\xe9\r\n', 'latin1'));
  const convert = (...flags) => forecourtIn(root)('legacy', 'convert', '.', ...flags);
  const target = join(root, 'latin.liquid');

  const { code, out } = await convert('--dry-run', '--json');
  const results = JSON.parse(out).files.map(({ path, result }) => `${path} ${result}`);
  assert.deepEqual([code, results], [1, ['bad.phtml failed', 'huge.phtml failed', 'latin.phtml whole']]);
  assert.equal(existsSync(target), false);
  writeFileSync(target, 'mine');
  assert.match((await convert()).out, /was kept/);
  assert.equal(readFileSync(target, 'utf8'), 'mine');
  await convert('--force');
  assert.equal(readFileSync(target, 'utf8'), 'café\n');
});

test('a filter object becomes a helper to supply, unless it is configured later', () => {
  const php = '<?php $f = new My_Filter_Excerpt(30); echo $f->filter($this->a);';
  assert.equal(bodyOf(php), '{{ a | filter_excerpt: 30 | raw }}');
  assert.equal(convertTemplate(`${php} $f->setLength(2);`).result, 'partial');
});

const printed = (t, php, variables = {}, options = {}) => rendered(t, convertTemplate(php).liquid, variables, options);

test("a local that PHP may not have set is never the action's variable, or an older value", async (t) => {
  const lazy = '<?php $this->no && $a = 1; $this->no ? $b = 1 : 0; echo "[$a$b]";';
  assert.equal(await printed(t, lazy, { a: 'A', b: 'B' }), '[]');
  const fallen = '<?php $v = 0; switch (1) { case 1: foreach (array(7) as $v) {} case 2: echo $v; }';
  assert.equal(await printed(t, fallen), '7');
});

test('assign() is an assignment like any other', async (t) => {
  assert.equal(await printed(t, "<?php $a = 1; $this->assign('a', 2); echo $a, $this->a;"), '12');
  const shortened = "<?php for ($i = 0; $i < $this->n; $i++) $this->assign('n', 1);";
  assert.match(convertTemplate(shortened).unported[0].cause, /changes its counter or its limit/);
});

test('what Liquid would work out in another order is unported', () => {
  const resultOf = (code) => convertTemplate(`<?php $i = 0; $a = array(); ${code};`).result;
  for (const code of ['$a[$i + 1] = $i++', 'array_push($a, 1, count($a))', 'echo (int) $i ** 0.5'])
    assert.equal(resultOf(code), 'partial', code);
  for (const code of ['$a[] = $i++', 'array_push($a, count($a), 1)', 'echo ((int) $i) ** 0.5'])
    assert.equal(resultOf(code), 'whole', code);
});

test("escape() also escapes a helper's HTML that has passed through a variable", async (t) => {
  const php =
    '<?php $this->p = $this->partial("bold.phtml"); $l = $this->htmlList(array()); ' +
    'echo $this->escape($this->p), $this->escape($l), $this->escape(1 ? $this->formLabel("a", "b") : "");';
  assert.match(await printed(t, php, {}, { views: { bold: '<b>' } }), /^&lt;b&gt;&lt;ul[^<]*&lt;label[^<]*$/);
  const indirect =
    '<?php $a = array(); $a[] = $this->partial("bold.phtml"); foreach ($a as $v) echo $this->escape($v); ' +
    '$late = ""; foreach (array(1, 2) as $n) { echo $this->escape($late); $late = $a[0]; }';
  assert.equal(await printed(t, indirect, {}, { views: { bold: '<b>' } }), '&lt;b&gt;&lt;b&gt;');
  const layouts = { layout: convertTemplate('<?php $c = $this->layout()->content; echo $this->escape($c);').liquid };
  assert.equal(await printed(t, '<i>', {}, { layouts }), '&lt;i&gt;');
});

test('PHP in short tags never becomes the text of a page', () => {
  assert.equal(convertTemplate(`<?php echo '<?xml version="1.0"?>' ?><? if ( ?>`).result, 'failed');
  assert.equal(bodyOf('<?xml version="1.0"?><?php echo "a" ?>'), '<?xml version="1.0"?>a');
});

test("an include reads a loop's variable only inside the loop", () => {
  const resultOf = (php) => convertTemplate(php, { readIncluded: () => '<?= $row ?>' }).result;
  assert.equal(resultOf("<?php foreach ($this->rows as $row) include 'row.phtml';"), 'whole');
  assert.equal(resultOf("<?php foreach ($this->rows as $row) {} include 'row.phtml';"), 'partial');
});

test('in a string, a key that is not a plain number is text', async (t) => {
  const php = '<?php $l = $this->list; echo "$l[1] $l[01] $l[-1] $l[0x1] $l[a] {$l[01]}";';
  const list = { 1: 'one', '01': 'padded', '-1': 'minus', '0x1': 'hex', a: 'word' };
  assert.equal(await printed(t, php, { list }), 'one padded minus hex word one');
});
