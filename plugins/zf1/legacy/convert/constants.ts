import { phpConstants } from '../../../../views/index.js';
import type { Literal } from './liquid.js';
import { concatenated, type Node, Unportable } from './syntax.js';

const zendConstants = /^Zend_View_Helper_\w+::(APPEND|PREPEND|SET|FILE|SCRIPT|X?HTML\w+)$/;

function numberOf(text: string): number {
  const digits = text.replaceAll('_', '');
  const value = Number(/^0\d+$/.test(digits) ? `0o${digits}` : digits);
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER && !String(value).includes('e')) return value;
  throw new Unportable('A number too large or too small for Liquid');
}

function stringOf(value: string, raw: string): string {
  // Each such escape is a byte in PHP, and would be a character here.
  const isLiteral = /^(b?'|<<<\s*')/.test(raw) && raw.length > 1 && !value.includes('\\x');
  if (/\\(x[89a-f][\da-f]|[23][0-7]{2})/i.test(raw.replaceAll('\\\\', '')) && /[\x80-\xff]/.test(value) && !isLiteral)
    throw new Unportable('A string with bytes above 127 as escapes', 'Write the characters themselves');
  return value;
}

/** Returns the value of an expression that needs no data, or `undefined` for any other. */
export function constantOf(node: Node | null | undefined): Literal | undefined {
  switch (node?.kind) {
    case 'string':
      return stringOf(node.value, node.raw);
    case 'nowdoc':
    case 'boolean':
      return node.value;
    case 'number':
      return numberOf(node.value);
    case 'nullkeyword':
      return null;
    case 'name': {
      const name = node.name.replace(/^\\/, '');
      return Object.hasOwn(phpConstants, name) ? phpConstants[name] : undefined;
    }
    case 'staticlookup':
      if (node.what.kind !== 'name' || node.offset.kind !== 'identifier') return undefined;
      return zendConstants.exec(`${node.what.name}::${node.offset.name}`)?.[1];
    case 'unary': {
      const value = node.type === '-' && node.what.kind === 'number' ? numberOf(node.what.value) : 0;
      return value === 0 ? undefined : -value;
    }
    case 'encapsed': {
      const parts = node.type === 'shell' ? [undefined] : concatenated(node).map(constantOf);
      return parts.every((part) => typeof part === 'string') ? parts.join('') : undefined;
    }
    case 'bin': {
      if (node.type !== '|') return undefined;
      const flags = [constantOf(node.left), constantOf(node.right)];
      const isFlag = (flag: unknown): flag is number => typeof flag === 'number' && flag >= 0 && flag < 2 ** 31;
      return flags.every(isFlag) ? flags.reduce((all, flag) => all | flag) : undefined;
    }
    default:
      return undefined;
  }
}

/** Whether a literal number is a float in PHP, though it may be whole. */
export function isFloatLiteral(node: Node): boolean {
  if (node.kind === 'unary') return isFloatLiteral(node.what);
  return node.kind === 'number' && !/^0x/i.test(node.value) && /[.e]/i.test(node.value);
}
