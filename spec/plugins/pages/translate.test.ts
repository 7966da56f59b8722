import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { asValue, ViewHelper } from 'forecourt';
import { withColumnText } from 'forecourt/views';
import { mo, po } from 'gettext-parser';
import { boot, controller, tempFolder } from '../../support/app.js';

const header = (charset = 'UTF-8', rule = 'n != 1') =>
  `msgid ""\nmsgstr ""\n"Content-Type: text/plain; charset=${charset}\\n"\n"Plural-Forms: nplurals=3; plural=${rule};\\n"\n\n`;
const entry = (id, text) => `msgid "${id}"\nmsgstr "${text}"\n\n`;
const boats = (...forms) =>
  `msgid "%d boat"\nmsgid_plural "%d boats"\n${forms.map((form, at) => `msgstr[${at}] "${form}"\n`).join('')}\n`;
const latin1 = (text) => Buffer.from(text, 'latin1');
const compiled = (source) => mo.compile(po.parse(source));

function bigEndian(bytes) {
  const copy = Buffer.from(bytes);
  copy.subarray(0, 28 + bytes.readUInt32LE(8) * 16).swap32();
  return copy;
}

async function site(t, files, translate = {}, { resources = {}, ...options } = {}) {
  const folder = tempFolder(t, files);
  const data = join(folder, translate.data ?? '');
  return boot(t, { ...options, resources: { ...resources, translate: { ...translate, data } } });
}

const warningsOf = (app) => app.logged.filter(({ level }) => level === 'warn' || level === 40).map(({ msg }) => msg);
const textsOf = ({ services: { translator } }, id) =>
  Object.fromEntries(translator.locales.map((locale) => [locale, translator.translate(id, locale)]));

async function findingsOf({ services }) {
  const all = await Promise.all(services.consoleCommands.checks.map((check) => check(services)));
  return all.flatMap((findings) => [...findings]).map(({ level, message }) => `${level}: ${message}`);
}

/** Renders each script for a visitor who asks for `locale`. */
async function rendered(t, locale, scripts, variables = {}, { files = { 'de.csv': 'a;b' }, ...options } = {}) {
  const app = await site(
    t,
    files,
    { locale: 'en' },
    {
      controllers: { index: controller({ indexAction: () => variables }) },
      views: { 'index/index': scripts.join('\n') },
      ...options,
    },
  );
  const { status, body } = await app.get('/', { 'accept-language': locale });
  return status === 200 ? body.replace(/[\u00a0\u202f]/g, ' ').split('\n') : app.logged.at(-1).msg;
}

test('each format is read in its own charset, with the locale from the file or the folder', async (t) => {
  const german = header() + entry('size', 'Größe €');
  const app = await site(t, {
    'de.po': `\uFEFF${german.replaceAll('\n', '\r\n')}`,
    'de.mo': compiled(header() + entry('size', 'stale')),
    'my-shop-de_AT.mo': compiled(german),
    'de_CH.UTF-8/LC_MESSAGES/app.mo': bigEndian(compiled(german)),
    'ru/nav.po': latin1(header('CP1251') + entry('size', '\xd0\xee\xf1\xf2')),
    'pl.mo': compiled(latin1(header('ISO-8859-2') + entry('size', 'Wielko\xb6\xe6'))),
    'nb.po': latin1(header('UTF-8') + entry('size', 'St\xf8rrelse \x80')),
    'da.po': header('ISO-8859-1') + entry('size', 'Størrelse'),
    'fi.po': Buffer.from(`\uFEFF${header('CHARSET', 'EXPRESSION')}${entry('size', 'Määrä')}`, 'utf16le'),
    'shop.fr.csv': latin1('# a "comment\r\nsize;"Taille; ""\x80""\r\nnette";;\r\n;;;\r\n'),
    'es.csv': '\uFEFF,id,text\n,size,"Tamaño, más"\n',
    'ca.csv': 'size; Mida; ; a note',
    'it.csv': 'sep=|\nsize|a;b',
    'sr_Latn_RS.csv': Buffer.from('\uFEFFsize\tVeličina, m\r\n', 'utf16le'),
    'sv.ini': latin1('; comment\n[shop]\nsize = "M\xe5tt; \\"cm\\"" ; more\n'),
    'nl_form.ini': "other = 'x' # comment\nsize = no ; comment",
    '.hidden/pt.csv': 'size;x',
    '~$pt.csv': '\0',
    'shop.pot': header(),
  });
  assert.deepEqual(warningsOf(app), []);
  assert.deepEqual(textsOf(app, 'size'), {
    ca: 'Mida',
    da: 'Størrelse',
    de: 'Größe €',
    de_AT: 'Größe €',
    de_CH: 'Größe €',
    es: 'Tamaño, más',
    fi: 'Määrä',
    fr: 'Taille; "€"\nnette',
    it: 'a;b',
    nb: 'Størrelse €',
    nl: 'no',
    pl: 'Wielkość',
    ru: 'Рост',
    sr_Latn_RS: 'Veličina, m',
    sv: 'Mått; "cm"',
  });
});

test("ZF1's keys choose the files, and the locale plugin's own options win", async (t) => {
  const files = {
    'fr/de.csv': latin1("size:'\xd0:'"),
    'fr/de.ini': 'size = ini',
    'old/it.csv': 'x',
    'words.txt': 'size;txt',
  };
  const options = { delimiter: ':', enclosure: "'", charset: 'windows-1251', ignore: 'old' };
  const csv = { adapter: 'Zend_Translate_Adapter_Csv', locale: 'auto', disableNotices: true, options };
  assert.deepEqual(textsOf(await site(t, files, { ...csv, scan: 'Zend_Translate::LOCALE_DIRECTORY' }), 'size'), {
    fr: 'Р:',
  });
  assert.deepEqual(textsOf(await site(t, files, { ...csv, scan: 'filename' }), 'size'), { de: 'Р:' });
  const content = join(tempFolder(t, files), 'words.txt');
  const one = await boot(t, { resources: { translate: { adapter: 'csv', content, locale: 'nb_NO' } } });
  assert.deepEqual(textsOf(one, 'size'), { nb_NO: 'txt' });

  const locale = { default: 'it', messages: { de: { size: 'mine' } } };
  const mixed = await site(t, { 'de.csv': 'size;one;many' }, { locale: 'en' }, { resources: { locale } });
  assert.deepEqual(Object.entries(textsOf(mixed, 'size')), [
    ['it', 'size'],
    ['de', 'mine'],
    ['en', 'size'],
  ]);
  assert.equal(mixed.services.translator.plural('size', 'sizes', 1, 'de'), 'mine');
});

test("a config that only PHP can use still boots, and an application's own translator stays", async (t) => {
  for (const [translate, warning] of [
    [{ adapter: 'tmx' }, /only gettext, csv and ini/],
    [{ data: 'missing' }, /There is no translation file at/],
    [{ scan: { odd: 1 } }, /For "scan"/],
  ] as const) {
    const app = await site(t, { 'de.csv': 'a;b' }, translate);
    assert.match(warningsOf(app).join(), warning);
    assert.equal(app.container.hasRegistration('translator'), false);
    assert.deepEqual(await findingsOf(app), []);
  }
  const own = { translate: () => 'own' };
  const app = await site(t, { 'de.csv': 'a;b' }, {}, { services: { translator: asValue(own) } });
  assert.equal(app.services.translator, own);
});

test('a broken file is named in a warning and fails the check, and the others are used', async (t) => {
  const broken = {
    'da.po': [`${header()}msgid "a"\nmsgstr "cut`, 'da.po:7 is not a keyword'],
    'es.mo': [compiled(header() + entry('a', 'long text')).subarray(0, -5), 'not a complete .mo'],
    'et.mo': ['not gettext at all', 'not a complete .mo'],
    'fi.csv': ['a;b\nc;"open\nd;e', 'fi.csv:2 has a quoted text'],
    'fr.csv': ['a:b', 'options.delimiter'],
    'it.ini': ['a = "b"\nc = "say "x""', 'it.ini:2 is not of the form'],
    'nb.po': [header('UTF-8', 'process.exit(1)'), 'has the plural rule'],
    'nl.po': [header('UTF-8', `${'('.repeat(5000)}n${')'.repeat(5000)}`), 'has the plural rule'],
    'nn.po': [header('UTF-8', 'n ? 1'), 'has the plural rule'],
    'no.po': [header('UTF-8', '('.repeat(999)), 'has the plural rule'],
    'oc.po': ['msgid ""\n', 'is not a complete .po file'],
    'pl.po': [latin1(header('KLINGON') + entry('a', '\xff')), 'cannot be read as klingon'],
    'shop.csv': ['a;b', 'has no locale'],
  };
  const files = Object.fromEntries(Object.entries(broken).map(([name, [content]]) => [name, content]));
  const app = await site(t, { ...files, 'de.csv': 'a;b' });
  const findings = await findingsOf(app);
  assert.deepEqual(textsOf(app, 'a'), { de: 'b' });
  assert.deepEqual(
    findings,
    warningsOf(app).map((warning) => `problem: ${warning}`),
  );
  for (const [at, [, part]] of Object.values(broken).entries()) assert.ok(findings[at].includes(part), findings[at]);
});

test("plurals follow the file's rule, or the language's if the file has none", async (t) => {
  const polish = '(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2)';
  const app = await site(t, {
    'pl.mo': compiled(header('UTF-8', polish) + boats('a', 'b', 'c')),
    'de.po': header('UTF-8', '!(n > 1) ? n / 0 : 9 - 2 * 3 - 1 + n / 20 - 1') + boats('a', 'b', 'c'),
    'cs.csv': '%d boat;a;b;c',
    'fr.ini': '%d boat[] = a\n%d boat[] = b',
    'nb.po': header() + boats('a', ''),
    'sv.csv': '%d boat;a\n%d boats;b',
  });
  const forms = (locale) =>
    [0, 1, 2, 5, 22, 112, -1].map((n) => app.services.translator.plural('%d boat', '%d boats', n, locale)).join('');
  assert.deepEqual(['pl', 'de_AT', 'cs', 'fr', 'sv'].map(forms), [
    'cabcbca',
    'aabbcca',
    'cabccca',
    'aabbbba',
    'babbbba',
  ]);
  assert.equal(app.services.translator.plural('%d boat', '%d boats', 1.5, 'nb'), '%d boats');
});

test('placeholders are filled in any order, and their values are escaped', async (t) => {
  const files = {
    'de.po': header() + entry('%s by %s', '%2$s: <%1$s>') + boats('%d Boot', '%{count} Boote, %2$s %{who}'),
  };
  const scripts = [
    "{{ '%s by %s' | t: x, 'Bo' }}",
    "{{ '%d boat' | plural: '%d boats', 1 }}",
    "{{ '%d boat' | plural: '%d boats', 3, x, who: 'Bo' }}",
  ];
  assert.deepEqual(await rendered(t, 'de', scripts, { x: '<b>' }, { files }), [
    'Bo: &lt;&lt;b&gt;&gt;',
    '1 Boot',
    '3 Boote, &lt;b&gt; Bo',
  ]);
  assert.deepEqual(await rendered(t, 'en', scripts, { x: 'A' }, { files }), ['A by Bo', '1 boat', '3 boats']);
  assert.match(await rendered(t, 'en', ["{{ 'a' | plural: 'b', 'c' }}"]), /"c" as its count/);
});

test('check lists what a locale lacks: fuzzy, empty and absent messages', async (t) => {
  const german = `${header()}#, fuzzy, php-format\n${entry('fuzzy', 'x')}${entry('empty', '')}${entry('done', 'x')}#~ msgid "old"\n#~ msgstr "x"\n`;
  const views = { 'index/index': "{{ 'done' | t }}{{ 'new' | plural: 'news', 2 }}{{ name | t }}", bad: '{% if' };
  const app = await site(t, { 'de.po': german, 'de_AT.csv': 'new;x\nempty;' }, { locale: 'en' }, { views });
  assert.equal(app.services.translator.translate('fuzzy', 'de'), 'fuzzy');
  assert.deepEqual(await findingsOf(app), [
    'note: The locale de lacks 3 of 4 messages: "empty", "fuzzy", "new".',
    'note: The locale de_AT lacks 2 of 4 messages: "empty", "fuzzy".',
  ]);
});

test("numbers, money and dates are printed in the visitor's locale and the views' zone", async (t) => {
  const cases = [
    ['1234.5 | format_number', '1,234.5', '1.234,5'],
    ['2 | format_number: decimals: 2', '2.00', '2,00'],
    ["0.256 | format_number: style: 'percent', maximum_fraction_digits: 1", '25.6%', '25,6 %'],
    ["'12345678901234567.89' | format_money: 'EUR'", '€12,345,678,901,234,567.89', '12.345.678.901.234.567,89 €'],
    ["'-0.001' | format_money: 'EUR'", '€0.00', '0,00 €'],
    ["nothing | format_money: 'EUR'", '', ''],
    ["'1,5' | format_number", '1,5', '1,5'],
    ['instant | format_date', 'Mar 4, 2026', '04.03.2026'],
    ["day | format_date: 'long'", 'March 5, 2026', '5. März 2026'],
    ["'2026-03-08 02:30' | format_date: time: 'short'", '2:30 AM', '02:30'],
    ["instant | format_date: time: 'long', time_zone: 'UTC'", '1:00:00 AM UTC', '01:00:00 UTC'],
    ["instant | format_date: month: 'long'", 'March', 'März'],
    ["'Berth 5' | format_date", 'Berth 5', 'Berth 5'],
    ["'2026-03-02T00:00Z' | time_ago: from: instant", '3 days ago', 'vor 3 Tagen'],
    ["'2026-03-05T03:10Z' | time_ago: from: instant", 'in 2 hours', 'in 2 Stunden'],
    ['instant | time_ago: from: instant', 'now', 'jetzt'],
    ['old | time_ago', '2 years ago', 'vor 2 Jahren'],
  ];
  const variables = {
    instant: new Date('2026-03-05T01:00Z'),
    day: withColumnText(new Date('2026-03-05'), '2026-03-05'),
    old: new Date(Date.now() - 800 * 86_400_000),
  };
  const scripts = cases.map(([script]) => `{{ ${script} }}`);
  const resources = { view: { timeZone: 'America/New_York' } };
  assert.deepEqual(
    await rendered(t, 'en', scripts, variables, { resources }),
    cases.map((it) => it[1]),
  );
  assert.deepEqual(
    await rendered(t, 'de', scripts, variables, { resources }),
    cases.map((it) => it[2]),
  );
  assert.match(await rendered(t, 'en', ['{{ 1 | format_money }}']), /Currency code is required/);
});

test("an application's own helper or filter wins over ours", async (t) => {
  class Own extends ViewHelper {
    direct() {
      return 'helper';
    }
  }
  const options = {
    viewHelpers: { formatDate: Own },
    modules: { shop: { viewHelpers: { timeAgo: Own } } },
    resources: { view: { configureLiquid: (liquid) => liquid.registerFilter('plural', () => 'filter') } },
  };
  const scripts = ['{{ 1 | format_date }}', '{{ 1 | time_ago }}', '{{ 1 | plural }}'];
  assert.deepEqual(await rendered(t, 'en', scripts, {}, options), ['helper', 'helper', 'filter']);
});
