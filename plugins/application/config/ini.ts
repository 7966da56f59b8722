import { ForecourtError } from '../../../kernel/index.js';
import type { Document, Section, Source } from './document.js';
import { readOffset, readValue } from './ini-value.js';
import { Scanner } from './scanner.js';
import { type Branch, checkDepth, isBranch, type Node } from './tree.js';

/** A section as PHP parses it, before dotted keys are split. */
class FlatSection {
  readonly keys: Branch = new Map();
  readonly #nextIndexes = new WeakMap<Branch, number>();

  set(key: string, offset: string | undefined, node: Node): void {
    if (offset === undefined) return void this.keys.set(key, node);
    const existing = this.keys.get(key)?.value;
    const list: Branch = isBranch(existing) ? existing : new Map<string, Node>();
    const next = this.#nextIndexes.get(list) ?? 0;
    const slot = offset === '' ? String(next) : offset;
    if (/^(0|[1-9]\d{0,14})$/.test(slot)) this.#nextIndexes.set(list, Math.max(next, Number(slot) + 1));
    this.keys.set(key, { value: list.set(slot, node), where: node.where });
  }

  /** Splits the dotted keys, and adds the settings to `tree`, which is changed in place. */
  applyTo(tree: Node, { nestSeparator, count }: Source): Node {
    for (const [key, { value, where }] of this.keys) {
      const path = key.split(nestSeparator);
      checkDepth(path.length, where);
      if (path.includes(''))
        throw new ForecourtError(
          'CONFIG_KEY_INVALID',
          `${where()}: the key "${key}" has an empty part. Remove the stray "${nestSeparator}".`,
        );
      let branch = tree.value as Branch;
      for (const [at, part] of path.slice(0, -1).entries()) {
        if (!branch.has(part)) count();
        const child = branch.get(part) ?? { value: new Map(), where };
        if (!isBranch(child.value)) {
          const parentKey = path.slice(0, at + 1).join(nestSeparator);
          throw new ForecourtError(
            'CONFIG_KEY_CONFLICT',
            `${where()}: "${key}" goes under "${parentKey}", which has a value (${child.where()}). Remove one.`,
          );
        }
        branch.set(part, child);
        branch = child.value;
      }
      for (let made = isBranch(value) ? value.size : 1; made > 0; made--) count();
      branch.set(path.at(-1) as string, { value: isBranch(value) ? new Map(value) : value, where });
    }
    return tree;
  }
}

const unquote = (text: string): string => text.trim().replace(/^(["'])(.*)\1$/s, '$2');

function readSectionHeader(scanner: Scanner): [name: string, parent: string | undefined] {
  const header = scanner.take(/([^\]\r\n]*)\]/y)?.[1];
  if (header === undefined) throw scanner.error('a section\'s "[" is never closed');
  const [name = '', parent, ...more] = unquote(header).split(':').map(unquote);
  if (more.length === 0) return [name, parent];
  throw new ForecourtError(
    'CONFIG_PARENTS',
    `${scanner.where()()}: "${name}" extends more than one section. Name only one.`,
  );
}

const notASetting = 'this is not of the form key = value, key[] = value or key[name] = value';

/** PHP skips text that no `=` follows. A tab ends such text, and a setting may come after it. */
function skipStrayText(scanner: Scanner): void {
  const text = scanner.take(/[^=\r\n\t;&|^$~(){}!"[]+(?=[\t;\r\n]|$)/y)?.[0];
  if (text === undefined) throw scanner.error(notASetting);
  // A line of dashes or another language's comment is harmless. A word may be a setting that lacks its "=".
  if (!/^[\p{L}\d]/u.test(text)) return;
  const { reporter } = scanner.source;
  const outcome = 'As in PHP, it was skipped.';
  if (!reporter || /^(resources|services|routes|config)\b/i.test(text)) scanner.tolerate(notASetting, outcome);
  else reporter.warn(`${scanner.error(notASetting).detail} ${outcome}`);
}

function readSetting(scanner: Scanner, into: FlatSection): void {
  const where = scanner.where();
  const key = scanner.take(/[^=\r\n\t;&|^$~(){}!"[]+/y)?.[0].trim();
  const offset = scanner.take(/[ \t]*\[([ \t]*(?:"[^"\r\n]*"|'[^'\r\n]*')[ \t]*|[^\]\r\n]*)\]/y)?.[1];
  if (key && scanner.take(/[ \t\xa0]*=/y)) {
    into.set(key, offset === undefined ? undefined : readOffset(scanner, offset), { value: readValue(scanner), where });
  } else {
    scanner.at = scanner.start;
    skipStrayText(scanner);
  }
}

/** Parses PHP's INI syntax, with ZF1's section inheritance and dotted keys. */
export function readIni(source: Source): Document {
  const scanner = new Scanner(source);
  const sections = new Map<string, Section & { flat: FlatSection }>();
  const outside = new FlatSection();
  let current = outside;

  while (!scanner.ended) {
    if (scanner.take(/\s+|[;#][^\r\n]*/y)) continue;
    // Skip `--` and `//` comments, whatever punctuation they contain.
    if (scanner.take(/(?:--|\/\/)[^=\r\n]*(?![^\r\n])/y)) continue;
    scanner.start = scanner.at;
    const where = scanner.where();
    if (!scanner.take(/\[/y)) {
      readSetting(scanner, current);
      continue;
    }
    // A repeated section adds to the first.
    const [name, parent = sections.get(name)?.parent] = readSectionHeader(scanner);
    const flat = (current = sections.get(name)?.flat ?? new FlatSection());
    sections.set(name, {
      flat,
      parent,
      where,
      read: (inherited) => flat.applyTo(inherited ?? { value: new Map(), where }, source),
    });
  }
  return {
    file: source.file,
    sections,
    outside: () => outside.applyTo({ value: new Map(), where: () => source.file }, source),
  };
}
