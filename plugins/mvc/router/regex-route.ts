import { ForecourtError, type Params } from '../../../kernel/index.js';
import { fill, impliedValue, own, startsWithScheme, trim } from './params.js';
import { compile } from './patterns.js';
import { formatReverse } from './reverse.js';
import {
  type Assembled,
  anyPath,
  BuiltInRoute,
  type RouteInput,
  type RouteMatch,
  type RouteOutput,
  type Shape,
} from './route.js';

const isNumber = (key: string): boolean => /^\d+$/.test(key);

/** `news/(\d+)-(\w+)\.html` */
export class RegexRoute extends BuiltInRoute {
  override readonly shape: Shape;
  readonly #whole: RegExp;
  readonly #leading: RegExp;
  readonly #groups: number;
  /** Each group's name, by its number. */
  readonly #names = new Map<string, string>();
  readonly #defaults: Readonly<Params>;
  readonly #reverse: string | undefined;

  constructor(pattern: string, defaults: Params, map: Readonly<Record<string, string>>, reverse: string | undefined) {
    super();
    // ZF1 ran these patterns on bytes, where ignoring case makes both of these mean any letter.
    const caseless = pattern.replace(/\[:(upper|lower):\]/g, '[:alpha:]');
    const [{ groups, prefix }, whole, leading] = compile(caseless, '$', '(?=/|$)');
    [this.#whole, this.#leading, this.#groups, this.#reverse] = [whole, leading, groups, reverse];
    this.shape = { ...anyPath, prefix };
    for (const [key, value] of Object.entries(map)) {
      if (isNumber(key)) this.#names.set(key, value);
      else if (isNumber(value) && !this.#names.has(value)) this.#names.set(value, key);
    }
    this.#defaults = Object.fromEntries(Object.entries(defaults).map(([key, value]) => [this.#nameOf(key), value]));
  }

  #nameOf(group: string): string {
    return this.#names.get(group) ?? group;
  }

  match({ segments, partial }: RouteInput): RouteMatch | undefined {
    const path = segments.join('/');
    const found = partial ? this.#leading.exec(path) : this.#whole.exec(trim(path, '/'));
    if (!found) return undefined;
    const consumed = partial ? segmentsIn(found[0], segments) : segments.length;
    if (consumed === undefined) return undefined;

    const texts = Array.from({ length: this.#groups }, (_, at) => found.groups?.[`g${at + 1}`]);
    const values: Params = {};
    for (const [at, text] of texts.slice(0, texts.findLastIndex((it) => it !== undefined) + 1).entries()) {
      const name = this.#nameOf(String(at + 1));
      // As in PHP, a group that was skipped before one that matched is empty, unless it has a default.
      if (text !== undefined || !Object.hasOwn(this.#defaults, name)) values[name] = text ?? '';
    }
    return { params: fill({ ...values }, this.#defaults), consumed, remember: values };
  }

  assemble(output: RouteOutput): Assembled {
    const { params, current, encode, missing } = output;
    const template = this.#reverse;
    if (template === undefined)
      throw new ForecourtError('ROUTE_NOT_REVERSIBLE', 'has no "reverse" to build URLs with. Add one.');
    const keys = [...this.#names.keys(), ...[params, current, this.#defaults].flatMap(Object.keys)];
    const groups = [...new Set(keys.filter(isNumber))].sort((a, b) => Number(a) - Number(b));
    const values = groups.map((group): [string, unknown] => {
      const name = this.#nameOf(group);
      const given = [own(params, name), own(params, group)].find((value) => value !== undefined);
      return [
        name,
        (given === undefined ? impliedValue(name, output) : given) ?? own(this.#defaults, name) ?? undefined,
      ];
    });

    // Groups with no value leave no gap, so that a template need not mention every group.
    const present = values.filter(([, value]) => value !== undefined);
    const firstAbsent = (): string => {
      const unmapped = groups.findIndex((group, at) => Number(group) !== at + 1);
      return (
        values.find(([, value]) => value === undefined)?.[0] ?? String((unmapped < 0 ? groups.length : unmapped) + 1)
      );
    };
    const text = formatReverse(template, (at) => encode(present[at]?.[1] ?? missing(firstAbsent())));
    return { [startsWithScheme(template) ? 'url' : 'path']: text, used: Object.fromEntries(present) };
  }
}

/** How many whole segments make up `text`. An escaped slash inside a segment does not end it. */
function segmentsIn(text: string, segments: readonly string[]): number | undefined {
  let [count, length] = [0, -1];
  while (text !== '' && length < text.length) length += (segments[count++]?.length ?? 0) + 1;
  return text === '' || length === text.length ? count : undefined;
}
