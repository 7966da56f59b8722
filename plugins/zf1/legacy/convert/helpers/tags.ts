// The calls on `$this` that become tags.
import type { Conversion } from '../conversion.js';
import { writeBare } from '../output.js';
import { tagCall } from '../liquid.js';
import type { Call, Chain } from '../syntax.js';
import { store } from '../store.js';
import { assignedBy } from '../variables.js';
import { asTag, asValue, noMatch, required, scriptName } from './arguments.js';
import { isCollector, writeCollector } from './collectors.js';
import { standardCall } from './index.js';

/** Writes a chain of calls on `$this` that needs tags. Returns false if it is only a value. */
export function writeHelper(chain: Chain, file: Conversion, { isEchoed }: { isEchoed: boolean }): boolean {
  const [first, second] = chain;
  const name = first.name.toLowerCase();
  if (isCollector(name)) writeCollector(chain, file, isEchoed);
  else if (name === 'assign' && !isEchoed && !second) writeAssign(first, file);
  else if (!isEchoed) {
    if (/^(navigation|menu|breadcrumbs)$/.test(name))
      throw noMatch('Navigation settings for later calls', 'Give them to the menu or breadcrumbs tag');
    if (!standardCall(chain, file))
      file.notes.add(
        `The result of ${first.name}() is dropped. If that helper prints by itself in PHP, print its result.`,
      );
    return false;
  } else if (name === 'render' && !second) writeRender(first, file);
  else if (name === 'cycle') writeCycle(chain, file);
  else {
    const call = name === 'escape' ? undefined : standardCall(chain, file);
    if (!call) return false;
    const readsAsTag = call.type === 'markup' || (call.type === 'plain' && (name === 'url' || call.args.length === 0));
    if (readsAsTag) file.out.tag(asTag(call));
    else writeBare(asValue(call), file);
  }
  return true;
}

function writeAssign(call: Call, file: Conversion): void {
  const variable = assignedBy(call);
  if (!variable) throw noMatch('assign() with an array or a computed name', 'Assign each variable');
  store(variable, required(call, 1, file), file);
}

function writeRender({ args: [script] }: Call, file: Conversion): void {
  const name = scriptName(script, file);
  if (name.form === 'atom') return file.out.tag(`render_script ${name.code}`);
  const variable = file.variables.fresh('script_name');
  file.out.tag(`assign ${variable} = ${name.code}`);
  file.out.tag(`render_script ${variable}`);
}

/** ZF1 has one position for all calls of a name in a request, so only a template's single cycle in a loop is the same. */
function writeCycle([{ args }, next, more]: Chain, file: Conversion): void {
  const values = args[0]?.kind === 'array' ? args[0].items.map(({ value }) => file.value(value)) : [];
  const isSimple =
    next?.name === 'next' && !more && file.callsOf('cycle').length === 1 && file.enclosing.includes('loop');
  if (!isSimple || values.length === 0 || values.some(({ type }) => type !== 'plain'))
    throw noMatch('This use of cycle()', "Use Liquid's cycle tag, or forloop.index");
  file.notes.add(
    'The cycle starts again each time that this template is rendered. In ZF1 it went on through the request.',
  );
  file.out.tag(tagCall('cycle', values));
}
