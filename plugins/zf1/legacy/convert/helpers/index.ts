// Chooses what a call on `$this` becomes: one of our helpers, the application's own, or unported.
import type { Conversion } from '../conversion.js';
import { literal, type Value } from '../liquid.js';
import { type Call, type Chain, Unportable } from '../syntax.js';
import { asValue, type HelperCall, noMatch, required } from './arguments.js';
import { isCollector } from './collectors.js';
import { formElements } from './forms.js';
import { layoutMethod } from './layout.js';
import { navigation } from './navigation.js';
import { ownHelper } from './own.js';
import { paginationControl } from './pagination.js';
import { action, baseUrl, doctype, htmlList, partial, partialLoop, serverUrl, translate, url } from './parts.js';

/** PHP's `ENT_COMPAT`, with which ZF1 escapes. */
const entCompat = 2;

/** ZF1's helpers that are called once, with no chain, by their names in lower case. */
const simple = new Map(
  Object.entries({
    ...formElements,
    action,
    baseurl: baseUrl,
    doctype,
    htmllist: htmlList,
    paginationcontrol: paginationControl,
    partial,
    serverurl: serverUrl,
    translate,
    url,
  }),
);

/** The rest of ZF1's helpers and the view's own methods, with the remedy for each. */
const unmatched: readonly [names: RegExp, remedy: string][] = [
  [/^json$/, 'Send JSON from the action, or print data in a script with script_json'],
  [/^cycle$/, "Use Liquid's cycle tag, or forloop.index"],
  [/^currency$/, 'Use format_money'],
  [/^(render|rendertoplaceholder)$/, 'Put render_script in a capture or a placeholder'],
  [/^(form|fieldset|formnote|formimage|formreset|html(flash|object|page|quicktime)|gravatar)$/, 'Write the HTML'],
  [/^(dojo|dijit.*|jquery|.*(container|pane))$/, 'Add the library with head_script, and write its HTML'],
  [/^(sitemap|links|useragent|tinysrc|declarevars|escape)$/, 'Do this in the action'],
  [
    /^(assign|(get|clear|strict)vars|getengine|(get|set)(encoding|escape)|gethelper|(add|set|get)(script|helper|filter|base)paths?|(add|set)filter)$/,
    'Do this in the action, or in a plugin',
  ],
];

/** Our helpers that ZF1 lacks. An application's helper of such a name replaces ours only once it has been ported. */
const ourNames = /^(formatDate|formatNumber|formatMoney|timeAgo|plural|t|locale|assetUrl|cache|formField|formSummary)$/;

/** Returns the call of our helper that does what the chain does, or `undefined` for the application's own helper. */
export function standardCall(chain: Chain, file: Conversion): HelperCall | undefined {
  const [first, second] = chain;
  const name = first.name.toLowerCase();
  if (name === 'layout') throw layoutMethod();
  if (name === 'partialloop') return partialLoop(chain, file);
  if (/^(navigation|menu|breadcrumbs)$/.test(name)) return navigation(chain, file);
  if (isCollector(name)) throw noMatch(`${first.name}() as a value`, 'Put its tag in a capture');
  if (name === 'escape' && first.args.length === 1 && !second)
    return { name: 'php_htmlspecialchars', args: [required(first, 0, file), literal(entCompat)] };
  const convert = simple.get(name);
  if (convert && second) throw noMatch(`${first.name}()->${second.name}()`, 'Do this in the action, or in the config');
  if (convert) return convert(first, file);
  const remedy = unmatched.find(([names]) => names.test(name))?.[1];
  if (remedy) throw noMatch(`This use of ${first.name}()`, remedy);
  return undefined;
}

/** Returns the call of the application's helper, or `undefined` if the chain ends by reading from its result. */
function ownCall(chain: Chain, file: Conversion): HelperCall | undefined {
  const [first, second] = chain;
  const last = chain.at(-1) as Call;
  if (second && last.args.length === 0 && /^(get|is|has)[A-Z]/.test(last.name)) return undefined;
  if (chain.length > 2 || (second && first.args.length > 0))
    throw new Unportable(
      `A chain of calls on the helper ${first.name}()`,
      'Give the helper one method that does it all',
    );
  const helper = first.name.replace(/^./, (initial) => initial.toLowerCase());
  const name = second ? `${helper}.${second.name}` : helper;
  if (ourNames.test(helper))
    file.notes.add(`${helper} is also a built-in helper, which runs until you supply your own.`);
  const args = last.args.map((arg) => file.value(arg));
  return ownHelper(name, args, file);
}

/** Returns the value of a chain of calls on `$this`, or `undefined` if its last call reads from a helper's result. */
export function helperValue(chain: Chain, file: Conversion): Value | undefined {
  const call = standardCall(chain, file) ?? ownCall(chain, file);
  // A filter always has an input, and base_url would take nil for the path "/".
  if (call?.name === 'base_url' && call.args.length === 0)
    return asValue({ ...call, name: 'app_helper', args: [literal('baseUrl')] });
  return call && asValue(call);
}
