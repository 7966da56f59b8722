// headTitle, headMeta, headLink, headScript, inlineScript, headStyle and placeholder.
import { constantOf } from '../constants.js';
import type { Conversion } from '../conversion.js';
import { literal, type Named, tagCall, type Value } from '../liquid.js';
import { type Call, type Chain, helperChain, type Node, Unportable } from '../syntax.js';
import { asHtml, attributesOf, choiceOf, entriesOf, isAbsent, noMatch, optional, required } from './arguments.js';

/** The arguments of one tag that adds an item or changes a setting. */
interface Addition {
  readonly args?: readonly Value[];
  readonly named?: Named;
}

interface Collector {
  readonly tag: string;
  /** Reads a call of the helper itself that has arguments. */
  direct(call: Call, file: Conversion): Addition;
  /** Reads `appendX`, `prependX`, `setX` or `offsetSetX`, where `what` is the X. */
  add(what: string, call: Call, file: Conversion): Addition | undefined;
  /** Reads the arguments of `captureStart` that follow the placement. */
  capture?(args: readonly Node[], file: Conversion): Named;
}

const conditionalRemedy = 'Write the element in the layout, or drop it: no current browser reads conditional comments';

function placed(placement: string, { args, named = [] }: Addition): Addition {
  const isDefault = placement !== 'prepend' && placement !== 'set';
  return { args, named: isDefault ? named : [...named, ['placement', literal(placement)]] };
}

function attributes(node: Node | undefined, file: Conversion, refused = /^(placement|index|clear|extras)$/): Named {
  if (entriesOf(node)?.some(([name]) => name.startsWith('conditional')))
    throw new Unportable('A conditional comment for Internet Explorer', conditionalRemedy);
  return attributesOf(node, file, refused);
}

function scriptAttributes(type: Node | undefined, attrs: Node | undefined, file: Conversion): Named {
  // ZF1 drops all other attributes, unless it is told elsewhere to allow them.
  const others = attributes(attrs, file, /^(?!(charset|defer|language)$)/);
  return [['type', constantOf(type) === 'text/javascript' ? undefined : optional(type, file)], ...others];
}

function script(kind: string, source: Value, named: Named): Addition | undefined {
  if (kind === 'file') return { args: [source], named };
  return kind === 'script' ? { named: [['code', source], ...named] } : undefined;
}

const scripts = (tag: string): Collector => ({
  tag,
  direct(call, file) {
    const [mode, , placement, attrs, type] = call.args;
    const addition = script(choiceOf(mode, 'file'), required(call, 1, file), scriptAttributes(type, attrs, file));
    if (!addition) throw noMatch(`This mode of ${call.name}()`);
    return placed(choiceOf(placement, 'append'), addition);
  },
  add: (what, call, file) =>
    /^(File|Script)$/.test(what)
      ? script(what.toLowerCase(), required(call, 0, file), scriptAttributes(call.args[1], call.args[2], file))
      : undefined,
  capture: ([type, attrs], file) => scriptAttributes(type, attrs, file),
});

const metaKeys: Readonly<Record<string, string>> = { Name: 'name', HttpEquiv: 'http-equiv', Property: 'property' };
const metaModifiers = /^(?!(lang|scheme)$)/;
const styleAttributes = /^(?!(lang|title|media|dir)$)/;
const linkAttributes = /^(?!(charset|href|hreflang|id|media|rel|rev|type|title|sizes)$)/;

function link(what: string, call: Call, file: Conversion): Addition | undefined {
  const [first, second, third, extras] = call.args;
  if (what !== 'Stylesheet' && what !== 'Alternate') return undefined;
  if (first?.kind === 'array') return { named: attributes(first, file, linkAttributes) };
  const href = required(call, 0, file);
  if (what === 'Alternate') {
    const [type, title] = [required(call, 1, file), required(call, 2, file)];
    const named: Named = [
      ['rel', literal('alternate')],
      ['href', href],
      ['type', type],
      ['title', title],
    ];
    return { named: [...named, ...attributes(extras, file)] };
  }
  const condition = isAbsent(third) ? false : constantOf(third);
  if (condition === undefined || (typeof condition === 'string' && condition !== ''))
    throw new Unportable('A conditional comment for Internet Explorer', conditionalRemedy);
  const media = constantOf(second) === 'screen' ? undefined : second && file.value(second);
  return { args: [href], named: [['media', media], ...attributes(extras, file)] };
}

const collectors: Readonly<Record<string, Collector>> = {
  headtitle: {
    tag: 'head_title',
    direct: (call, file) => placed(choiceOf(call.args[1], 'append'), { args: [required(call, 0, file)] }),
    add: (what, call, file) => (what === '' ? { args: [required(call, 0, file)] } : undefined),
  },
  placeholder: {
    tag: 'placeholder',
    direct: () => ({}),
    add: (what, call, file) => (what === '' ? { args: [asHtml(required(call, 0, file))] } : undefined),
    capture([key]) {
      if (key) throw noMatch('A capture under a key');
      return [];
    },
  },
  headmeta: {
    tag: 'head_meta',
    direct(call, file) {
      const [, , key, modifiers, placement] = call.args;
      const named: Named = [
        [choiceOf(key, 'name'), required(call, 1, file)],
        ['content', required(call, 0, file)],
      ];
      return placed(choiceOf(placement, 'append'), {
        named: [...named, ...attributes(modifiers, file, metaModifiers)],
      });
    },
    add(what, call, file) {
      if (what === 'Charset') return { args: [required(call, 0, file)] };
      const key = metaKeys[what];
      if (!key) return undefined;
      const named: Named = [
        [key, required(call, 0, file)],
        ['content', required(call, 1, file)],
      ];
      return { named: [...named, ...attributes(call.args[2], file, metaModifiers)] };
    },
  },
  headlink: {
    tag: 'head_link',
    direct: ({ args: [attrs, placement] }, file) =>
      placed(choiceOf(placement, 'append'), { named: attributes(attrs, file, linkAttributes) }),
    add: link,
  },
  headscript: scripts('head_script'),
  inlinescript: scripts('inline_script'),
  headstyle: {
    tag: 'head_style',
    direct(call, file) {
      const named = attributes(call.args[2], file, styleAttributes);
      return placed(choiceOf(call.args[1], 'append'), { args: [required(call, 0, file)], named });
    },
    add: (what, call, file) =>
      what === 'Style'
        ? { args: [required(call, 0, file)], named: attributes(call.args[1], file, styleAttributes) }
        : undefined,
    capture: ([attrs], file) => attributes(attrs, file, styleAttributes),
  },
};

const collectorOf = (name: string): Collector | undefined =>
  Object.hasOwn(collectors, name.toLowerCase()) ? collectors[name.toLowerCase()] : undefined;

/** Whether a ZF1 helper collects items for the layout. */
export const isCollector = (name: string): boolean => collectorOf(name) !== undefined;

function settingOf(call: Call, { tag }: Collector, file: Conversion): Named | undefined {
  const name = /^set(Separator|Prefix|Postfix|Indent|DefaultAttachOrder)$/.exec(call.name)?.[1]?.toLowerCase();
  if (!name) return undefined;
  const value = required(call, 0, file);
  if (tag === 'placeholder') return [[name, asHtml(value)]];
  if (tag === 'head_title' && name === 'defaultattachorder')
    return [['default_placement', literal(choiceOf(call.args[0], 'append'))]];
  if (tag === 'head_title' && name !== 'indent') return [[name, value]];
  const constant = constantOf(call.args[0]);
  if (name !== 'indent' && !(typeof constant === 'string' && constant.trim() === '')) return undefined;
  file.notes.add("The white space between the head's elements differs from ZF1's.");
  return [];
}

/** Returns the tag's arguments for one call of a chain, or `undefined` if the call needs no tag. */
function additionOf(call: Call, collector: Collector, file: Conversion): Addition | undefined {
  if (collectorOf(call.name) === collector)
    return collector.tag === 'placeholder' || call.args.every(isAbsent) ? undefined : collector.direct(call, file);
  if (/^(__)?toString$/.test(call.name) && call.args.length === 0) return undefined;
  const setting = settingOf(call, collector, file);
  // With no value the tag would render, and an empty one adds nothing.
  if (setting) return setting.length > 0 ? { args: [literal('')], named: setting } : undefined;

  const [, how, what = ''] = /^(append|prepend|set|offsetSet)(.*)$/.exec(call.name) ?? [];
  const isIndexed = how === 'offsetSet';
  const addition = how && collector.add(what, { ...call, args: call.args.slice(isIndexed ? 1 : 0) }, file);
  if (!addition || (isIndexed && what === '')) throw noMatch(`${collector.tag}'s ${call.name}()`);
  if (isIndexed) return { ...addition, named: [...(addition.named ?? []), ['index', required(call, 0, file)]] };
  // An empty value would not replace the items.
  if (how === 'set' && what === '') return { ...addition, named: [['clear', literal(true)]] };
  return what === 'Charset' ? addition : placed(how, addition);
}

const namesOf = ({ tag }: Collector, first: Call, file: Conversion): Value[] =>
  tag === 'placeholder' ? [required(first, 0, file)] : [];

/** Writes a tag for each call of a chain, and one that renders the items if the chain is echoed. */
export function writeCollector(chain: Chain, file: Conversion, isEchoed: boolean): void {
  const collector = collectorOf(chain[0].name) as Collector;
  const names = namesOf(collector, chain[0], file);
  const additions = chain.flatMap((call) => additionOf(call, collector, file) ?? []);
  if (isEchoed) {
    // A last tag that only has settings can render too, once it loses its empty value.
    const isSetting = additions.at(-1)?.args?.[0]?.code === "''" && additions.at(-1)?.named?.[0]?.[0] !== 'clear';
    additions.push({ named: isSetting ? additions.pop()?.named : [] });
  }
  for (const [at, { args = [], named }] of additions.entries()) {
    if (at > 0) file.out.gap(`\n${file.source.lineIndentAt(file.offset)}`);
    file.out.tag(tagCall(collector.tag, [...names, ...args], named));
  }
}

function captureCall(statement: Node | undefined, method: string): Chain | undefined {
  const chain = statement?.kind === 'expressionstatement' ? helperChain(statement.expression) : undefined;
  return chain?.length === 2 && chain[1]?.name === method && collectorOf(chain[0].name)?.capture ? chain : undefined;
}

/** If the statement at an index is a `captureStart()`, returns the index of its `captureEnd()` in the same list. */
export function captureEndOf(statements: readonly Node[], start: number): number | undefined {
  const [opening] = captureCall(statements[start], 'captureStart') ?? [];
  if (!opening) return undefined;
  const keyOf = (call: Call | undefined): string =>
    JSON.stringify([call?.name.toLowerCase(), call?.args], (key, value: unknown) =>
      /^(loc|raw|isDoubleQuote)$/.test(key) ? undefined : value,
    );
  const end = statements.findIndex(
    (it, at) => at > start && keyOf(captureCall(it, 'captureEnd')?.[0]) === keyOf(opening),
  );
  return end < 0 ? undefined : end;
}

/** Writes the opening tag for a `captureStart()`, and returns the name of the closing one. */
export function startCapture(statement: Node, file: Conversion): string {
  const [first, start] = captureCall(statement, 'captureStart') as readonly [Call, Call];
  const collector = collectorOf(first.name) as Collector;
  if (collector.tag !== 'placeholder' && first.args.length > 0) throw noMatch(`A capture after ${first.name}(…)`);
  const [placement, ...rest] = start.args;
  const { named } = placed(choiceOf(placement, 'append'), { named: collector.capture?.(rest, file) });
  file.out.tag(`${tagCall(collector.tag, namesOf(collector, first, file), named)} do`);
  return `end${collector.tag}`;
}
