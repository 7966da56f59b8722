import { readFileSync } from 'node:fs';

const names = readFileSync(new URL('./names.ts', import.meta.url), 'utf8');
const offered = [...names.matchAll(/^export (?:(?:type )?\{(.*?)\}|(?:declare )?\w+ (\w+))/gm)].flatMap(
  ([, list, name]) => (list ? list.match(/\w+(?=,| $)/g) : name),
);

const inController = 'class Fragment extends __forecourt.Controller {';

/** The first rule that a fragment matches gives the text before and after it. Any other fragment is a module. */
const rules = [
  // A controller's members.
  [/^(?:static |(?:@.*\s+)*(?:override |async )*(?:\w+Action|init)\()/, () => [inController, '}']],
  // A plugin's hooks.
  [/^(?:async )?\w+(?:: (?:async )?\(|\((?:\{[\w ,]*\}|\w*)\) \{)/, () => ['const hooks: __forecourt.Hooks = {', '};']],
  // A plugin's options.
  [/^\w+: \{/, () => ['const config: __forecourt.Config = { resources: {', '} };']],
  // One of the package's interfaces, written out. It must agree with the real one.
  [
    /^interface (\w+)[^]*\}\s*$/,
    (name) => [
      '',
      `type Real = import('../names.js').${name}; (shown: ${name}, real: Real): [Real, ${name}] => [shown, real];`,
    ],
  ],
  // An action's body.
  [/^(?![^]*\bclass \w)[^]*\bthis\./, () => [`${inController} async fragmentAction() {`, '} }']],
];

/** Makes a module of a fragment, with each of its lines where it was. */
export function wrap(code) {
  const [head] = /^(?:import [^;]*;.*\n|\/\/.*\n|\n)*/.exec(code);
  const body = code.slice(head.length);
  const [pattern, around] = rules.find(([it]) => it.test(body)) ?? [];
  const [before, after] = around?.(pattern.exec(body)[1]) ?? ['', ''];
  const isOwn = (name) =>
    new RegExp(
      `^import [^;']*\\b${name}\\b|^(?:export |default |async )*(?:const|let|class|function|interface|type) ${name}\\b`,
      'm',
    ).test(code);
  const lent = offered.filter((name) => new RegExp(`\\b${name}\\b`).test(code) && !isOwn(name));
  return `${head}${before}${body}${after}
import * as __forecourt from 'forecourt';
import { ${lent.join(', ')} } from '../names.js';
`;
}
