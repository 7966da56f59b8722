import {
  isAlias,
  isCollection,
  isNode,
  isPair,
  isScalar,
  isSeq,
  Lexer,
  type Pair,
  parseDocument,
  type YAMLError,
} from 'yaml';
import type { Document, Source } from './document.js';
import { asDocument, expand } from './structured.js';
import { type Branch, checkDepth, checkExpansion, isBranch, lineAt, type Node, syntaxError, tooLarge } from './tree.js';

/**
 * Converts the YAML parser's nodes to a config tree. Each key keeps its line number, and the keys behind an alias count
 * towards the size limit.
 */
class Converter {
  readonly #anchors = new Map<string, Node>();
  readonly #source: Source;

  constructor(source: Source) {
    this.#source = source;
  }

  convert(given: unknown, where: () => string, depth: number): Node {
    checkDepth(depth, where);
    if (isAlias(given)) {
      const node = this.#anchors.get(given.source);
      if (!node)
        throw syntaxError(where(), 'an alias has no anchor that ends before it. If it is text, put it in quotes');
      checkExpansion(node, this.#source.count, depth);
      return { value: node.value, where };
    }
    const value = isCollection(given)
      ? this.#collect(given.items, depth + 1)
      : expand(isScalar(given) ? given.value : null, this.#source);
    const node = { value: isSeq(given) && given.items.length === 0 ? [] : value, where };
    if (isNode(given) && given.anchor) this.#anchors.set(given.anchor, node);
    return node;
  }

  #collect(items: readonly unknown[], depth: number): Branch {
    const branch: Branch = new Map();
    const own = new Set<string>();
    for (const [at, item] of items.entries()) {
      this.#source.count();
      const where = this.#locate(isPair(item) ? item.key : item);
      const key = isPair(item) ? this.#keyOf(item, where, depth) : String(at);
      const node = this.convert(isPair(item) ? item.value : item, where, depth);
      if (isPair(item) && isScalar(item.key) && item.key.type === 'PLAIN' && item.key.source === '<<') {
        mergeInto(branch, isSeq(item.value) && isBranch(node.value) ? node.value.values() : [node]);
        continue;
      }
      if (own.has(key)) throw syntaxError(where(), `the key "${key}" is there twice. Remove one`);
      own.add(key);
      branch.set(key, node);
    }
    return branch;
  }

  /** Returns a key as written, so `01` is not `1` and constants are not replaced. */
  #keyOf({ key }: Pair, where: () => string, depth: number): string {
    const { value } = this.convert(key, where, depth);
    if (isScalar(key)) return key.source ?? '';
    if (typeof value === 'string' || typeof value === 'number') return String(value);
    throw syntaxError(where(), 'a key must be text. Put it in quotes');
  }

  #locate(given: unknown): () => string {
    const { file, text } = this.#source;
    return isNode(given) && given.range ? lineAt(file, text, given.range[0]) : () => file;
  }
}

/** Implements the merge key `<<`, which adds the keys that the branch lacks. */
function mergeInto(branch: Branch, others: Iterable<Node>): void {
  for (const { value, where } of others) {
    if (!isBranch(value)) throw syntaxError(where(), '"<<" can merge only keys with values');
    for (const [key, node] of value) if (!branch.has(key)) branch.set(key, node);
  }
}

/** Limits the nesting of brackets before parsing. The parser would take seconds on a file full of them. */
function checkBrackets({ file, text }: Source): void {
  let depth = 0;
  for (const token of new Lexer().lex(text)) {
    if (token === '[' || token === '{') checkDepth(depth++, () => file);
    else if (token === ']' || token === '}') depth--;
  }
}

/** Describes a parse error without quoting the file, which may contain a password. */
function describeError({ code, message, pos }: YAMLError, text: string): string {
  if (code === 'TAG_RESOLVE_FAILED')
    return 'a value starts with "!", and is no known tag. If it is text, put it in quotes';
  if (/^[^\n:]*:\xa0/.test(text.slice(pos[0]))) return 'a no-break space follows the colon. Type an ordinary space';
  return message.replace(/(: |; please| \\).*/s, '');
}

export function readYaml(source: Source): Document {
  const { file, text } = source;
  checkBrackets(source);
  // The parser's own search for repeated keys takes quadratic time.
  const { contents, errors, warnings } = parseDocument(text, { prettyErrors: false, uniqueKeys: false });
  // An unknown tag is only a warning, but `password: !abc` would be read as empty.
  const error = errors[0] ?? warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
  if (error?.code === 'RESOURCE_EXHAUSTION') throw tooLarge(file, 'it is nested too deeply');
  if (error) throw syntaxError(lineAt(file, text, error.pos[0])(), describeError(error, text));
  const root = new Converter(source).convert(contents, () => file, 0);
  return asDocument(file, root);
}
