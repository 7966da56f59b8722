import { liquidName } from '../../../../../views/index.js';
import type { Conversion } from '../conversion.js';
import { literal, type Value } from '../liquid.js';
import type { Call, Chain } from '../syntax.js';
import { asHtml, entriesOf, type HelperCall, isAbsent, noMatch } from './arguments.js';

const settings: Readonly<Record<string, readonly string[]>> = {
  menu: ['ulClass', 'ulId', 'activeClass', 'minDepth', 'maxDepth', 'onlyActiveBranch', 'renderParents'],
  breadcrumbs: ['separator', 'linkLast', 'minDepth', 'maxDepth'],
};

const remedy = 'Give settings to the menu or breadcrumbs tag, or loop over exchange.navigation.pages from the action';

/** Converts `navigation()->menu()` and `navigation()->breadcrumbs()`, with their setters. */
export function navigation(chain: Chain, file: Conversion): HelperCall {
  const isProxy = chain[0].name.toLowerCase() === 'navigation';
  const hasHelper = !isProxy || Object.hasOwn(settings, chain[1]?.name ?? '');
  const name = hasHelper ? (chain[isProxy ? 1 : 0] as Call).name.toLowerCase() : 'menu';
  const calls = chain.slice(isProxy && hasHelper ? 2 : 1);
  if (chain.slice(0, chain.length - calls.length).some(({ args }) => !args.every(isAbsent)))
    throw noMatch('A navigation container as an argument', 'Pass a list of pages to the tag');

  const named = new Map<string, Value>();
  const lasting: string[] = [];
  const set = (setting: string, value: Value, call: Call): void => {
    if (!settings[name]?.includes(setting)) throw noMatch(`Navigation's ${call.name}()`, remedy);
    named.set(liquidName(setting), setting === 'separator' ? asHtml(value) : value);
  };
  for (const call of calls) {
    const [first, second] = call.args;
    const setting = /^set(.)(.*)/.exec(call.name);
    const options = /^(render|renderMenu|__toString)$/.test(call.name) && isAbsent(first) && entriesOf(second);
    if (setting) {
      const key = `${setting[1]?.toLowerCase()}${setting[2]}`;
      set(key, first ? file.value(first) : literal(/Branch|Parents/.test(key) ? true : null), call);
      lasting.push(liquidName(key));
    } else if (options) for (const [key, value] of options) set(key, file.value(value), call);
    else throw noMatch(`Navigation's ${call.name}()`, remedy);
  }
  if (file.navigationSettings.get(name)?.some((earlier) => !named.has(earlier)))
    throw noMatch(`A ${name} that inherits an earlier one's settings`, 'Give each tag all its settings');
  file.navigationSettings.set(name, lasting);
  return { name, args: [], named: [...named], type: 'markup' };
}
