import { Markup } from '../../../markup.js';
import { valuesOf } from '../arrays.js';
import { displayed, hasStrayBytes, rejoined } from '../bytes.js';
import { holdsMarkup, htmlOf, keepingEntities, mixed } from '../markup-results.js';
import { array, type Call, flag, type Functions, int, requireSupport, text } from '../parameters.js';
import { isSet, toStr, typeOf } from '../values.js';
import { entityFor, isEntity } from './html4-entities.js';

const [singleQuotes, doubleQuotes, substitute, xml] = [1, 2, 8, 16];
const defaultFlags = singleQuotes | doubleQuotes | substitute;

function specialCharacters(flags: number): Record<string, string | undefined> {
  return {
    '&': '&amp;',
    '<': '&lt;',
    '>': '&gt;',
    '"': flags & doubleQuotes ? '&quot;' : undefined,
    "'": flags & singleQuotes ? (flags & xml ? '&apos;' : '&#039;') : undefined,
  };
}

const isKnown = (entity: string): boolean =>
  entity.startsWith('&#') ? Number(`0${entity.slice(2, -1)}`) <= 0x10ffff : isEntity(entity);

function escape({ context }: Call, args: unknown[], escapesAll: boolean): unknown {
  const [value, given = defaultFlags, , again = true] = args;
  const [source, flags, escapesAgain] = [text(value), int(given), flag(again)];
  if (hasStrayBytes(source) && !(flags & substitute)) return '';
  requireSupport(escapesAgain || flags < xml, 'keeping the entities of a document type other than HTML 4');
  const special = specialCharacters(flags);
  const escaped = displayed(source).replace(/&(?:#\d+|#[xX][\da-fA-F]+|[a-zA-Z\d]+);|[&<>"'\xa0-\u2666]/g, (it) => {
    if (it.length > 1) return !escapesAgain && isKnown(it) ? it : `&amp;${it.slice(1)}`;
    return special[it] ?? (escapesAll ? entityFor(it) : undefined) ?? it;
  });
  return keepingEntities(context, escaped);
}

/** Where the tag, comment or PHP block that starts at `start` ends. A `>` in quotes, or after another `<`, does not end a tag. */
function endOfTag(source: string, start: number): number {
  const after = (end: string, from: number): number => {
    const at = source.indexOf(end, from);
    return at < 0 ? source.length : at + end.length;
  };
  if (source.startsWith('<!--', start)) return after('-->', start + 2);
  requireSupport(source[start + 1] !== '?', 'strip_tags on text with "<?"');
  const isDeclaration = /^<!(?!doctype)/i.test(source.slice(start, start + 9));
  let [depth, quote] = [0, ''];
  for (let at = start + 1; at < source.length; at++) {
    const character = source.charAt(at);
    if (isDeclaration && source.startsWith('!--', at)) return after('-->', at + 1);
    if (isDeclaration && source[at - 1] === '\\' && character !== '>') continue;
    if (character === '"' || character === "'") quote = quote === character ? '' : quote || character;
    else if (quote) continue;
    else if (character === '<' && !isDeclaration && !/[ \t-\r]/.test(source.charAt(at + 1))) depth++;
    else if (character === '>' && depth-- === 0) return at + 1;
  }
  return source.length;
}

function stripTags(source: string, allowed: string): string {
  let [result, done] = ['', 0];
  const opening = /<(?![ \t-\r])/g;
  for (let match = opening.exec(source); match; match = opening.exec(source)) {
    result += source.slice(done, match.index);
    done = opening.lastIndex = endOfTag(source, match.index);
    const tag = source.slice(match.index, done);
    const [, name] = /^<\/?([^\s/>]*)/.exec(tag) ?? [];
    if (!allowed.includes(`<${name?.toLowerCase()}>`) || !tag.endsWith('>')) continue;
    requireSupport(/^<\/?\w+(\s[^<>]*|\/)?>$/.test(tag), 'strip_tags on an allowed tag with "<" or ">" inside it');
    result += tag;
  }
  return (result + source.slice(done)).replaceAll('\0', '');
}

function implode(this: Call, first: unknown, second?: unknown): unknown {
  const [separator, list] = isSet(second) ? [first, second] : ['', first];
  const [joint, items] = [text(separator), valuesOf(array(list))];
  const pieces = items.map(toStr);
  this.context.memoryLimit.check(pieces.reduce((size, it) => size + it.length + joint.length, 0));
  const source = rejoined(pieces.join(joint));
  if (![separator, list].some(holdsMarkup)) return source;
  return mixed(this.context, rejoined(items.map(htmlOf).join(htmlOf(separator))), source);
}

export const htmlFunctions: Functions = {
  htmlspecialchars(...args) {
    return escape(this, args, false);
  },
  htmlentities(...args) {
    return escape(this, args, true);
  },
  htmlspecialchars_decode(value, flags = defaultFlags) {
    const special = specialCharacters(int(flags));
    return text(value).replace(
      /&(?:amp|lt|gt|quot|#0*(\d\d)|#[xX]0*([\da-fA-F]{2}));/g,
      (it, decimal?: string, hex?: string) => {
        const numbered = String.fromCharCode(hex ? parseInt(hex, 16) : Number(decimal));
        const character = { amp: '&', lt: '<', gt: '>', quot: '"' }[it.slice(1, -1)] ?? numbered;
        return special[character] ? character : it;
      },
    );
  },
  nl2br(value, isXhtml = true) {
    const addBreaks = (it: string): string => it.replace(/\r\n|\n\r|\n|\r/g, flag(isXhtml) ? '<br />$&' : '<br>$&');
    return mixed(this.context, addBreaks(htmlOf(value)), addBreaks(text(value)));
  },
  strip_tags(value, given = '') {
    const names = typeOf(given) === 'array' ? array(given).map(([, name]) => `<${toStr(name)}>`) : [text(given)];
    const stripped = stripTags(text(value), names.join('').toLowerCase());
    return value instanceof Markup ? keepingEntities(this.context, stripped) : stripped;
  },
  implode,
  join: implode,
};
