import {
  type BlockTag,
  type CaptureTag,
  type CaseTag,
  type FilteredValueToken,
  type ForTag,
  type Hash as ParsedHash,
  type IfTag,
  type Liquid,
  type Template as Node,
  Output,
  type TablerowTag,
  type Token,
  TypeGuards,
  type Value,
} from 'liquidjs';
import { HelperTag } from '../helper-calls.js';
import { literal, partsOf, ValueDescriber } from './describe-values.js';
import type { Binding, Body, Inclusion, Loop, Parts, Statement } from './description.js';

/** The fields of `render`, `include` and `layout`. liquidjs declares most of them private. */
interface FileTag {
  readonly file: string | Node[] | Token | undefined;
  readonly currentFile?: string;
  readonly hash: ParsedHash;
  readonly args: ParsedHash;
  readonly with?: { value: Token; alias?: string };
  readonly forBinding?: { value: Token; alias?: string };
  readonly withVar?: Token;
  readonly body: Node[];
}

const noText: Parts = { kind: 'text', text: '' };
/** These interrupt a loop, or run template code that is not known here. */
const interrupting = new Set(['break', 'continue', 'include', 'layout', 'block', 'unknown']);

/** Turns liquidjs's parse trees into descriptions. It follows no partial, and runs nothing. */
export class Describer {
  readonly #liquid: Liquid;
  readonly #values: ValueDescriber;
  readonly #tagNames: ReadonlyMap<unknown, string>;
  /** How many statements so far may interrupt the loop that is being described. */
  #interrupts = 0;

  /** `ownTags` are the tags as they were before the application could replace any. */
  constructor(liquid: Liquid, ownTags: Liquid['tags']) {
    this.#liquid = liquid;
    this.#values = new ValueDescriber(liquid);
    this.#tagNames = new Map(Object.entries(ownTags).map(([name, Tag]) => [Tag, name]));
  }

  body(nodes: readonly Node[] = []): Body {
    return nodes.map((node): Statement => {
      const [interrupts, superReads] = [this.#interrupts, this.#values.superReads];
      const parts = this.#partsOf(node);
      const readsSuper = this.#values.superReads > superReads;
      if (readsSuper || interrupting.has(parts.kind)) this.#interrupts++;
      return { ...parts, node, readsSuper, mayInterrupt: this.#interrupts > interrupts };
    });
  }

  #partsOf(node: Node): Parts {
    if ('str' in node && TypeGuards.isHTMLToken(node.token)) return { kind: 'text', text: node.str as string };
    if (node.constructor === Output) return this.#output(node);
    if (node instanceof HelperTag) return this.#helper(node);
    return this.#tags[this.#tagNames.get(node.constructor) ?? '']?.(node as never) ?? { kind: 'unknown' };
  }

  readonly #tags: Readonly<Record<string, (tag: never) => Parts>> = {
    '#': () => noText,
    comment: () => noText,
    doc: () => noText,
    raw: (tag: { render(): string }) => ({ kind: 'text', text: tag.render() }),
    liquid: ({ templates }: { templates: Node[] }) => ({ kind: 'group', body: this.body(templates) }),
    // This tag has rewritten its nodes, which now mean what they would anywhere.
    php_rules: ({ templates }: { templates: Node[] }) => ({ kind: 'group', body: this.body(templates) }),
    echo: ({ value }: { value?: Value }) =>
      value ? { kind: 'echo', value: this.#values.value(value), isRaw: !!value.filters.at(-1)?.raw } : noText,
    cycle: (tag: { group?: Token; candidates: FilteredValueToken[] }) => this.#cycle(tag.group, tag.candidates),

    assign: (tag: { key: string; value: Value }) => ({
      kind: 'assign',
      name: tag.key,
      value: this.#values.value(tag.value),
    }),
    capture: (tag: CaptureTag) => ({ kind: 'capture', name: tag.variable, body: this.body(tag.templates) }),
    increment: (tag: { variable: string }) => ({ kind: 'counter', name: tag.variable, step: 1 }),
    decrement: (tag: { variable: string }) => ({ kind: 'counter', name: tag.variable, step: -1 }),

    if: (tag: IfTag) => this.#if(tag, false),
    unless: (tag: IfTag) => this.#if(tag, true),
    case: (tag: CaseTag) => this.#case(tag),
    for: (tag: ForTag) => ({ kind: 'for', ...this.#loop(tag, tag.hash), otherwise: this.body(tag.elseTemplates) }),
    tablerow: (tag: TablerowTag) => ({ kind: 'tablerow', ...this.#loop(tag, tag.args) }),
    break: () => ({ kind: 'break' }),
    continue: () => ({ kind: 'continue' }),

    render: (tag: FileTag) => ({
      kind: 'render',
      ...this.#inclusion(tag, tag.hash),
      with: this.#binding(tag.with?.value, tag.with?.alias),
      for: this.#binding(tag.forBinding?.value, tag.forBinding?.alias),
    }),
    include: (tag: FileTag) => ({
      kind: 'include',
      ...this.#inclusion(tag, tag.hash),
      with: this.#binding(tag.withVar),
    }),
    layout: (tag: FileTag) => ({
      kind: 'layout',
      layout: tag.file === undefined ? undefined : this.#inclusion(tag, tag.args),
      body: this.body(tag.body),
    }),
    block: (tag: BlockTag) => ({ kind: 'block', name: tag.block, body: this.body(tag.templates) }),
  };

  #output({ value: { initial, filters } }: Output): Parts {
    // liquidjs puts the escaping last among the filters.
    const last = filters.at(-1);
    const isRaw = !last || partsOf(last).handler !== this.#liquid.options.outputEscape;
    const value = this.#values.value({ initial, filters: isRaw ? filters : filters.slice(0, -1) });
    return { kind: 'output', value, isRaw };
  }

  #helper({ helper, argumentNames, argumentValues, body, token, escape }: HelperTag): Parts {
    const args = argumentValues.map((value, at) => ({ name: argumentNames[at], value: this.#values.token(value) }));
    const value = { kind: 'helper', name: helper, args, body: body && this.body(body), token } as const;
    if (!escape) return { kind: 'output', value, isRaw: false };
    const escaped = { kind: 'filter', name: 'escape:', input: value, args: [], handler: escape, token } as const;
    return { kind: 'output', value: escaped, isRaw: true };
  }

  #cycle(group: Token | undefined, candidates: readonly FilteredValueToken[]): Parts {
    const isRaw = (filter = ''): boolean => !!(this.#liquid.filters[filter] as { raw?: boolean } | undefined)?.raw;
    return {
      kind: 'cycle',
      group: group && this.#values.token(group),
      text: candidates.map((it) => it.getText()).join(','),
      candidates: candidates.map((it) => ({ value: this.#values.token(it), isRaw: isRaw(it.filters.at(-1)?.name) })),
    };
  }

  #if(tag: IfTag, isUnless: boolean): Parts {
    const branches = tag.branches.map(({ value, templates }, at) => ({
      test: this.#values.value(value),
      isNegated: isUnless && at === 0,
      body: this.body(templates),
    }));
    return { kind: 'if', branches, otherwise: this.body(tag.elseTemplates) };
  }

  #case(tag: CaseTag): Parts {
    const branches = tag.branches.map(({ values, templates }) => ({
      values: values.map((value) => this.#values.token(value)),
      body: this.body(templates),
    }));
    return { kind: 'case', subject: this.#values.value(tag.value), branches, otherwise: this.body(tag.elseTemplates) };
  }

  #loop({ variable, collection, templates }: ForTag | TablerowTag, modifiers: ParsedHash): Loop {
    const interrupts = this.#interrupts;
    const body = this.body(templates);
    // What interrupts this loop goes no further.
    this.#interrupts = interrupts;
    return {
      variable,
      collection: this.#values.token(collection),
      modifiers: this.#values.hash(modifiers),
      name: `${variable}-${collection.getText()}`,
      body,
    };
  }

  #inclusion({ file, currentFile }: FileTag, hash: ParsedHash): Inclusion {
    const args = this.#values.hash(hash);
    if (Array.isArray(file)) return { name: { kind: 'interpolation', body: this.body(file) }, args, currentFile };
    return { name: typeof file === 'string' ? literal(file) : this.#values.token(file), args, currentFile };
  }

  #binding(value: Token | undefined, alias?: string): Binding | undefined {
    return value && { value: this.#values.token(value), alias, text: value.getText() };
  }
}
