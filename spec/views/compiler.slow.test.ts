import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Markup } from 'forecourt';
import { Drop, IfTag, Tag } from 'liquidjs';
import { bothWays } from '../support/both-ways.js';
import { failure, rendered } from '../support/views.js';

class Wish {
  title = '<kite>';
  get price() {
    return Promise.resolve(7);
  }
  get broken() {
    throw new Error('no price');
  }
  remove() {
    return 'ran';
  }
}
class Money extends Drop {
  cents = 250;
  euros() {
    return this.cents / 100;
  }
  valueOf() {
    return this.cents;
  }
  liquidMethodMissing(key) {
    return `no ${key}`;
  }
}
const variables = () => ({
  n: 2,
  text: 'a <b> & "c"',
  no: false,
  none: null,
  html: new Markup('<i>x</i>'),
  list: [1, 'two', Promise.resolve(3), { a: [4, 5] }, null],
  object: { a: { b: '<' }, size: 9, call: () => 'called', first: undefined },
  later: Promise.resolve({ a: ['x', 'y'] }),
  thenable: { then: (resolve) => resolve('then') },
  failing: () => Promise.reject(new Error('refused')),
  wish: new Wish(),
  money: new Money(),
  facade: { toLiquid: () => ({ a: 'shown' }), b: 'hidden' },
  set: new Set([1, 2]),
  date: new Date(0),
});

function configureLiquid(liquid) {
  liquid.registerFilter('slowly', async (value) => value);
  liquid.registerFilter('verbatim', { raw: true, handler: (value) => value });
  liquid.registerTag(
    'twice',
    class extends Tag {
      constructor(token, rest, liquid, parser) {
        super(token, rest, liquid);
        this.body = [];
        for (let next = rest.shift(); next.name !== 'endtwice'; next = rest.shift())
          this.body.push(parser.parseToken(next, rest));
      }
      *render(context, emitter) {
        emitter.write(yield this.liquid.renderer.renderTemplates(this.body, context));
        yield Promise.resolve();
        yield this.liquid.renderer.renderTemplates(this.body, context, emitter);
      }
    },
  );
}

const among = (words) => fc.constantFrom(...words.split(' '));
const joined = (...parts) =>
  fc.tuple(...parts.map((it) => (typeof it === 'string' ? fc.constant(it) : it))).map((all) => all.join(''));
const several = (part, maxLength) => fc.array(part, { maxLength }).map((all) => all.join(''));
const often = (weight, arbitrary) => ({ weight, arbitrary });

const own = among('i j v');
const path = fc.oneof(
  often(6, among('i j v n text no none html list object later thenable money set date missing size forloop content')),
  often(
    4,
    among(
      'list[2] list[-2].a list[n] list.size list.first object.a.b object.size object.call object.first object[v] later.a later.a[1]',
    ),
  ),
  often(
    3,
    among(
      'wish.title wish.price wish.remove wish.constructor money.euros money.other facade.a facade.b text.size html.size i.a object.__proto__',
    ),
  ),
  often(
    3,
    among(
      'forloop.index forloop.last forloop.rindex0 forloop.parentloop.index forloop.name tablerowloop.col block.super',
    ),
  ),
);
const literal = among("0 1 2 -1 1.5 '' 'two' '<' '2' true false nil empty blank (1..3) (n..0) (1..n).size 'ab'.size");
const value = fc.oneof(often(60, path), often(30, literal), often(1, among('failing wish.broken')));
const filter = fc.oneof(
  among('upcase size first join reverse strip escape raw json slowly verbatim newline_to_br html_list'),
  joined(among('append default plus join truncate split slowly'), ': ', value),
  joined('replace: ', value, ', ', value),
  joined('default: ', value, ', allow_false: true'),
);
const filtered = joined(value, several(joined(' | ', filter), 2));
const condition = joined(
  among('not  ').map((it) => it && `${it} `),
  value,
  several(joined(' ', among('== != < > <= >= contains and or'), ' ', value), 3),
);
const modifiers = several(
  fc.oneof(joined(' ', among('limit offset cols'), ': ', value), fc.constantFrom(' reversed', ' offset: continue')),
  2,
);
const collection = fc.oneof(among('list later.a (1..3) object set'), value);

function templates({ partials }) {
  const { body } = fc.letrec((tie) => ({
    body: several(tie('node'), 4),
    node: fc.oneof(
      { maxDepth: 3, depthSize: 'medium' },
      fc.oneof(
        often(
          2,
          fc.constantFrom('x', '\n<p>', '{% raw %}{{ a }}{% endraw %}', '{% comment %}c{% endcomment %}', '{% # c %}'),
        ),
        often(8, joined('{{ ', filtered, ' }}')),
        often(2, joined('{% assign ', own, ' = ', filtered, ' %}')),
        joined('{% echo ', filtered, ' %}'),
        joined('{% liquid\nassign v = ', filtered, '\necho v %}'),
        joined('{% ', among('increment decrement'), ' ', own, ' %}'),
        joined('{% cycle ', fc.constantFrom('', 'v: '), filtered, ', ', value, ' %}'),
        fc.constantFrom('{% break %}', '{% continue %}'),
        joined("{% form_text 'f', ", value, ', title: (', filtered, ') %}'),
        ...(partials
          ? [
              joined(
                '{% ',
                among('render include'),
                ' ',
                among("'part' 'pa{{no|default:\"rt\"}}'"),
                ', v: ',
                value,
                ' %}',
              ),
              joined("{% render 'part' ", among('with for'), ' ', collection, fc.constantFrom('', ' as i'), ' %}'),
              joined("{% include 'part' with ", value, ' %}'),
              joined("{% partial 'part', wish, v: ", value, ' %}'),
            ]
          : []),
      ),
      joined(
        '{% if ',
        condition,
        ' %}',
        tie('body'),
        '{% elsif ',
        condition,
        ' %}',
        tie('body'),
        '{% else %}',
        tie('body'),
        '{% endif %}',
      ),
      joined('{% unless ', condition, ' %}', tie('body'), '{% elsif ', filtered, ' %}', tie('body'), '{% endunless %}'),
      joined(
        '{% case ',
        value,
        ' %}{% when ',
        value,
        ', ',
        value,
        ' %}',
        tie('body'),
        '{% when n %}n{% else %}',
        tie('body'),
        '{% endcase %}',
      ),
      often(
        2,
        joined(
          '{% for ',
          own,
          ' in ',
          collection,
          modifiers,
          ' %}',
          tie('body'),
          '{% else %}',
          tie('body'),
          '{% endfor %}',
        ),
      ),
      joined('{% tablerow i in ', collection, modifiers, ' %}', tie('body'), '{% endtablerow %}'),
      joined('{% capture ', own, ' %}', tie('body'), '{% endcapture %}'),
      joined("{% form_label 'f' do %}", tie('body'), '{% endform_label %}'),
      fc.oneof(
        joined('{% twice %}', tie('body'), '{% endtwice %}'),
        joined('{% block b %}', tie('body'), '{% endblock %}'),
      ),
    ),
  }));
  return body;
}

test('random templates give the same output, or the same error at the same place, compiled and interpreted', async (t) => {
  const render = await bothWays({ configureLiquid });
  const counts = { all: 0, failing: 0, whollyCompiled: 0 };
  const main = joined(fc.constantFrom('', '', '', "{% layout 'part' %}"), templates({ partials: true }));
  const agree = fc.asyncProperty(main, templates({ partials: false }), async (main, part) => {
    const { compiled, interpreted, isWhollyCompiled } = await render({ main, part }, variables);
    assert.deepEqual(compiled, interpreted);
    counts.all++;
    if ('error' in compiled) counts.failing++;
    else if (isWhollyCompiled) counts.whollyCompiled++;
  });
  await fc.assert(agree, { seed: Number(process.env.SEED ?? 9), numRuns: Number(process.env.RUNS ?? 500) });
  t.diagnostic(JSON.stringify(counts));
  assert.ok(counts.failing < counts.all / 2 && counts.whollyCompiled > counts.all / 4, JSON.stringify(counts));
});

test("a tag or an option that the application has changed is liquidjs's to follow", async (t) => {
  const configured = (configureLiquid) => ({ resources: { view: { configureLiquid } } });
  class Never extends IfTag {
    render() {}
  }
  assert.equal(
    await rendered(
      t,
      'a{% if true %}b{% endif %}',
      {},
      configured((liquid) => liquid.registerTag('if', Never)),
    ),
    'a',
  );
  assert.equal(
    await rendered(
      t,
      'a{% if 0 %}b{% endif %}',
      {},
      configured((liquid) => (liquid.options.jsTruthy = true)),
    ),
    'a',
  );
  const loose = configured((liquid) => (liquid.options.operators['=='] = () => true));
  assert.equal(await rendered(t, '{% if 1 == 2 %}b{% endif %}', {}, loose), 'b');
  const strict = configured((liquid) => (liquid.options.strictVariables = true));
  assert.match((await failure(t, '{{ missing }}', {}, strict)).message, /undefined variable: missing/);
});

test('20,000 rows render, each with a promise in it', async (t) => {
  const rows = Array.from({ length: 20_000 }, (_, at) => Promise.resolve(at % 10));
  const page = await rendered(
    t,
    "{% for row in rows %}{% render 'row', row: row %}{% endfor %}",
    { rows },
    { views: { row: '{{ row }}' } },
  );
  assert.equal(page, '0123456789'.repeat(2000));
});

test('the common filters give the same results by their shortcuts, within the memory limit too', async () => {
  const render = await bothWays({ memoryLimit: 40 });
  const text = fc.oneof(fc.string({ maxLength: 30 }), fc.string({ unit: among('a ß < 😀 \ud800'), maxLength: 12 }));
  const number = fc.oneof(fc.integer({ min: -2, max: 12 }), fc.constantFrom(NaN, -0, 2.5, Infinity));
  const cases = fc.oneof(
    fc.tuple(among('plus:b minus:b times:b divided_by:b divided_by:b,true'), fc.oneof(number, text), number),
    fc.tuple(among('upcase downcase append:b prepend:b'), fc.oneof(text, number), fc.oneof(text, number)),
    fc.tuple(among("truncate:b truncate:b,'…' truncate"), text, number),
    fc.tuple(among('join:b join'), fc.array(fc.oneof(often(9, text), often(1, number)), { maxLength: 3 }), text),
  );
  const agree = fc.asyncProperty(cases, async ([filter, a, b]) => {
    const { compiled, interpreted } = await render({ main: `{{ a | ${filter} }}` }, () => ({ a, b }));
    assert.deepEqual(compiled, interpreted);
  });
  await fc.assert(agree, { seed: Number(process.env.SEED ?? 9), numRuns: Number(process.env.RUNS ?? 400) });
});

test('filters and tags of your own, and Drops, see the variables of compiled loops', async () => {
  class Peeking extends Drop {
    liquidMethodMissing(key, context) {
      return context.getSync([key]);
    }
  }
  const render = await bothWays({
    configureLiquid(liquid) {
      liquid.registerFilter('peek', function (name) {
        return this.context.getSync([name]);
      });
      liquid.registerTag('set', { render: (context) => void (context.bottom().x = context.getSync(['i']) * 2) });
    },
  });
  const main =
    "{% for i in (1..2) %}{{ 'i' | peek }}{{ drop.i }}{% set %}{{ x }}{{ list | where_exp: 'n', 'n == i' }};{% endfor %}";
  const { compiled } = await render({ main }, () => ({ drop: new Peeking(), list: [1, 2] }));
  assert.deepEqual(compiled, { output: '1121;2242;' });
});

test('a polluted prototype shows in no template, and a proxy reads the same both ways', async (t) => {
  const render = await bothWays();
  const proxy = new Proxy(
    {},
    { has: (_, key) => key === 'listed', get: (_, key) => (/listed/.test(String(key)) ? key : undefined) },
  );
  Object.defineProperty(Object.prototype, 'isPolluted', { value: 'yes', configurable: true, writable: true });
  t.after(() => delete Object.prototype.isPolluted);
  const main = '{{ user.isPolluted }}{{ isPolluted }}|{{ proxy.listed }}|{{ proxy.unlisted }}';
  const { compiled, interpreted } = await render({ main }, () => ({ user: {}, proxy }));
  assert.deepEqual([compiled, interpreted], Array(2).fill({ output: '|listed|' }));
});

test('a template that waits past the time limit stops', async (t) => {
  const slow = { then: (resolve) => setTimeout(resolve, 40) };
  const { code } = await failure(t, '{{ slow }}.', { slow }, { resources: { view: { timeLimit: 10 } } });
  assert.equal(code, 'TEMPLATE_LIMIT');
});
