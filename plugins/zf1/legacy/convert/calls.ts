import { phpFunctions } from '../../../../views/index.js';
import { counted } from '../command-output.js';
import { constantOf } from './constants.js';
import type { Conversion } from './conversion.js';
import { filterValue } from './helpers/filters.js';
import { isForm } from './helpers/forms.js';
import { helperValue } from './helpers/index.js';
import { paginatorValue } from './helpers/pagination.js';
import { filter, literal, member, type Value } from './liquid.js';
import {
  type Call,
  functionName,
  helperChain,
  localName,
  methodCall,
  type Node,
  type NodeOf,
  Unportable,
  viewName,
} from './syntax.js';

/** What functions return, where that saves a `raw` or a check. */
const resultTypes: readonly [RegExp, Value['type']][] = [
  [/^(count|sizeof|strlen|mb_strlen|intval|intdiv|time|ord|crc32|substr_count)$/, 'int'],
  [/^(abs|ceil|floor|round|sqrt|floatval|doubleval|fmod|pow|array_sum|strtotime|mktime|(mb_)?str[ir]?pos)$/, 'number'],
  [/^(is_\w+|in_array|(array_)?key_exists|boolval|str_(contains|starts_with|ends_with))$/, 'boolean'],
  [/^(md5|sha1|(raw)?urlencode|base64_encode|bin2hex|dechex|long2ip)$/, 'plain'],
];

/** Methods that change their object or build HTML, which reading a property does not do. */
const activeMethods =
  /^(next|prev|rewind|reset|current|key|valid|seek|pop|shift|read|save|delete|close|clear|select|(fetch|render|set|add|remove|enable|disable|capture).*)$/;

/** Returns the Liquid for a call of a function, a method or a view helper. */
export function callOf(node: NodeOf<'call'>, file: Conversion): Value {
  const name = functionName(node);
  if (name !== undefined) return functionValue(name, node.arguments, file);
  const chain = helperChain(node);
  const fromHelper = chain && helperValue(chain, file);
  if (fromHelper) return fromHelper;
  const method = methodCall(node);
  if (method) return filterValue(method, file) ?? methodValue(method, file);

  const { what } = node;
  if (what.kind !== 'staticlookup' || what.what.kind !== 'name' || what.offset.kind !== 'identifier')
    throw new Unportable('A call with a computed name');
  const called = `${what.what.name}::${what.offset.name}`;
  if (called === 'Zend_Json::encode' && node.arguments.length === 1)
    return functionValue('json_encode', node.arguments, file);
  throw new Unportable(`The static call ${called}()`, 'Pass its result from the action, or make it a view global');
}

/** Returns the Liquid for a call of one of PHP's functions. */
export function functionValue(name: string, args: readonly Node[], file: Conversion): Value {
  const signature = phpFunctions[name];
  if (!signature) throw new Unportable(`The function ${name}()`, 'Call it in the action, or write a view helper');
  if (args.length < signature.min || args.length > signature.max)
    throw new Unportable(`${name}() with ${counted(args.length, 'argument')}`);
  const constants = args.map(constantOf);
  const reason = signature.supports?.(constants);
  if (reason) throw new Unportable(`This use of ${name}()`, reason.replace(/\.$/, ''));

  const values = args.map((arg) => file.value(arg));
  const subject = /^(implode|join)$/.test(name) && args.length === 1 ? 0 : signature.subject;
  const [input = literal(null)] = values.splice(subject, 1);
  // These print digits, letters and what their other arguments have.
  const isFormat = /^(date|gmdate|number_format)$/.test(name);
  const isPlain = isFormat && values.every(({ type }) => type === 'plain' || type === 'int');
  const type = isPlain ? 'plain' : resultTypes.find(([names]) => names.test(name))?.[1];
  return filter(input, `php_${name}`, values, { type });
}

/** Returns the property that stands for a method: `getTitle` is `title`, `getID` is `id` and `isActive` stays. */
function propertyFor(method: string): string {
  const name = /^get([A-Z].*)/.exec(method)?.[1];
  return name?.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (capitals) => capitals.toLowerCase()) ?? method;
}

/** Whether a call is `$translate->_($message)`, or `translate($message)` on a variable of such a name. */
function isTranslation({ object, name, args }: Call & { object: Node }): boolean {
  const variable = viewName(object) ?? localName(object);
  if (variable === undefined || args.length !== 1) return false;
  return name === '_' || (name === 'translate' && /translat/i.test(variable));
}

function methodValue({ object, name, args }: Call & { object: Node }, file: Conversion): Value {
  if (isTranslation({ object, name, args })) {
    file.notes.add(`${name}() on an object is taken to be Zend_Translate's, and has become the t filter.`);
    return filter(file.value(args[0] as Node), 't');
  }
  const known = args.length === 0 ? paginatorValue(object, name, file) : undefined;
  if (known) return known;
  if (isForm(object) && !/^get(Method|Name|Id|Enctype)$/.test(name))
    throw new Unportable(
      `The form's method ${name}()`,
      'Set it in defineForm(), or write the HTML around form_field tags',
    );
  const owner = file.value(object);
  if (args.length > 0 || activeMethods.test(name))
    throw new Unportable(
      `The method call ${name}(${args.length > 0 ? '…' : ''})`,
      'Call it in the action, or write a view helper',
    );
  if (name === 'count') return filter(owner, 'php_count', [], { type: 'int' });
  if (name === '__toString') return filter(owner, 'php_string');
  if (name === 'toString') throw new Unportable('The method call toString()', 'Pass the text from the action');
  if (name === 'toArray') {
    file.notes.add('toArray() is left out, so pass plain objects and arrays there.');
    return owner;
  }
  file.methods.set(name, propertyFor(name));
  return member(owner, propertyFor(name));
}
