// The helpers that give a URL, a message or a part of the page.
import { constantOf } from '../constants.js';
import type { Conversion } from '../conversion.js';
import { filter, isSafe, literal, type Named, type Value } from '../liquid.js';
import type { Call, Chain, Node } from '../syntax.js';
import {
  attributesOf,
  entriesOf,
  type HelperCall,
  isAbsent,
  namedFrom,
  noMatch,
  optional,
  required,
  scriptName,
} from './arguments.js';

/** Converts `url($params, $route, $reset, $encode)`. */
export function url({ args: [params, route, reset, encode] }: Call, file: Conversion): HelperCall {
  const entries = entriesOf(params);
  const canBeNamed = entries?.every(([name]) => !/^(reset|encode|query|params)$/.test(name));
  const isEncoded = encode === undefined || constantOf(encode) === true;
  const named: Named = [
    ...(entries && canBeNamed ? namedFrom(entries, file) : [['params', optional(params, file)] as const]),
    ['reset', constantOf(reset) === false ? undefined : flag(reset, file)],
    ['encode', isEncoded ? undefined : (flag(encode, file) ?? literal(false))],
  ];
  return {
    name: 'url',
    args: isAbsent(route) ? [] : [file.value(route)],
    named,
    type: isEncoded ? 'plain' : 'string',
  };
}

/** Our helpers have JavaScript's idea of truth, in which `"0"` is true. */
function flag(node: Node | undefined, file: Conversion): Value | undefined {
  const value = optional(node, file);
  return !value || value.type === 'boolean' ? value : filter(value, 'php_bool');
}

/** Converts `baseUrl($path)`. */
export function baseUrl({ args: [path] }: Call, file: Conversion): HelperCall {
  const value = optional(path, file);
  return { name: 'base_url', args: value ? [value] : [], type: !value || isSafe(value) ? 'plain' : 'string' };
}

/** Converts `serverUrl($path)`, where `true` is the current path. */
export function serverUrl({ args: [path] }: Call, file: Conversion): HelperCall {
  if (constantOf(path) === true) return { name: 'server_url', args: [], named: [['current', literal(true)]] };
  return { ...baseUrl({ name: '', args: path ? [path] : [] }, file), name: 'server_url' };
}

/** Converts `translate($message, ...$values)`. */
export function translate(call: Call, file: Conversion): HelperCall {
  const [, ...given] = call.args;
  const [list] = given;
  const values = given.length === 1 && list?.kind === 'array' ? list.items.map(({ value }) => value) : given;
  if (/^[a-z]{2}(_[A-Z]{2})?$/.test(String(constantOf(given.at(-1)))))
    throw noMatch('translate() into a named locale', 'Translate the message in the action');
  const message = { name: 't', args: [required(call, 0, file)] };
  if (values.length === 0) return message;
  if (given.length === 1 && list?.kind !== 'array' && constantOf(list) === undefined)
    file.notes.add('The value after a message in translate() is taken to be one value, and not a list or a locale.');
  // Our own placeholders are only a few of those that a message for sprintf may have.
  const translated = filter(message.args[0] as Value, 't');
  return { name: 'php_sprintf', args: [translated, ...values.map((node) => file.value(node))] };
}

/** Returns the model of `partial($name, $module, $model)`, where the module may be left out. */
function modelOf({ args: [, second, third] }: Call, file: Conversion): Node | undefined {
  const module = constantOf(second);
  if (module === 'default')
    file.notes.add("A partial of the default module is now looked for in the page's module first.");
  else if (typeof module === 'string' || (!isAbsent(third) && !isAbsent(second)))
    throw noMatch('A partial from another module', "Move it to the application's views/scripts");
  return isAbsent(third) && module === undefined ? second : third;
}

/** Converts `partial($name, $model)`. */
export function partial(call: Call, file: Conversion): HelperCall {
  const [name, model] = [scriptName(call.args[0], file), modelOf(call, file)];
  const entries = entriesOf(model);
  if (entries) return { name: 'partial', args: [name], named: namedFrom(entries, file), type: 'markup' };
  return { name: 'partial', args: [name, file.value(model as Node)], type: 'markup' };
}

/** Converts `partialLoop($name, $items)`, also after `partialLoop()->setObjectKey($key)`. */
export function partialLoop(chain: Chain, file: Conversion): HelperCall {
  const hasKey = chain.length === 3 && chain[1]?.name === 'setObjectKey' && chain[2]?.name === 'partialLoop';
  if (chain.length > 1 && !hasKey)
    throw noMatch('A partial helper that is configured', "Pass the item with as: 'name'");
  const call = chain.at(-1) as Call;
  const [name, items] = [scriptName(call.args[0], file), modelOf(call, file)];
  if (!items) throw noMatch('partialLoop() with no items');
  const key = hasKey ? required(chain[1] as Call, 0, file) : undefined;
  return { name: 'partial_loop', args: [name, file.value(items)], named: [['as', key]], type: 'markup' };
}

/** Converts `action($action, $controller, $module, $params)`. */
export function action(call: Call, file: Conversion): HelperCall {
  const [, , module, params] = call.args;
  const args = [required(call, 0, file), required(call, 1, file)];
  const entries = entriesOf(params);
  const inModule = optional(module, file);
  if (entries)
    return {
      name: 'action',
      args: inModule ? [...args, inModule] : args,
      named: namedFrom(entries, file),
      type: 'markup',
    };
  return { name: 'action', args: [...args, inModule ?? literal(null), file.value(params as Node)], type: 'markup' };
}

/** Converts `htmlList($items, $ordered, $attributes)`. */
export function htmlList(call: Call, file: Conversion): HelperCall {
  const [, ordered, attributes, escape] = call.args;
  if (escape && constantOf(escape) !== true) throw noMatch('htmlList() without escaping', 'Write the loop');
  const named: Named = [
    ['ordered', constantOf(ordered) === false ? undefined : flag(ordered, file)],
    ...attributesOf(constantOf(attributes) === false ? undefined : attributes, file, /^(ordered|attrs)$/),
  ];
  return { name: 'html_list', args: [filter(required(call, 0, file), 'php_array_values')], named, type: 'markup' };
}

/** Converts `doctype($name)`. */
export function doctype({ args: [name] }: Call, file: Conversion): HelperCall {
  if (isAbsent(name))
    file.notes.add('The doctype is that of resources.view.doctype: HTML5 by default, and HTML4_LOOSE in ZF1.');
  else if (!/^X?HTML\w+$/.test(String(constantOf(name) ?? 'HTML5'))) throw noMatch('A doctype of your own');
  return { name: 'doctype', args: isAbsent(name) ? [] : [file.value(name)], type: 'markup' };
}
