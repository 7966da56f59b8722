import { type Exchange, ForecourtError } from '../../../kernel/index.js';
import type { Variables } from '../../../views/index.js';
import { viewRendererOf } from '../../kit/index.js';
import { variablesToData } from './data.js';
import { replaceInvalidCharacters } from './xml.js';

function checkedJson(text: string, file: string): string {
  try {
    JSON.parse(text);
    return text;
  } catch (cause) {
    const message = `${file} did not give JSON. Write "{{ text }}" or {{ value | json }}, and check its commas.`;
    throw new ForecourtError('TEMPLATE_FAILED', message, { cause });
  }
}

async function render({ view }: Exchange, file: string, type: string): Promise<string> {
  if (/[/+]json$/.test(type)) return checkedJson(await view.render({ file, format: 'json' }), file);
  // Nothing may stand before an XML declaration, and Liquid's tags leave their line breaks behind.
  if (/[/+]xml$/.test(type)) return replaceInvalidCharacters(await view.render({ file, format: 'html' })).trimStart();
  return view.render({ file, format: type === 'text/html' ? 'html' : 'text' });
}

/** Renders the action's script for this context if there is one, or else serialises the variables. */
export async function renderBody(exchange: Exchange, name: string, variables: Variables): Promise<string | Uint8Array> {
  const { type, serialize } = exchange.services.responseContexts.get(name);
  const page = viewRendererOf(exchange)?.fileOf();
  const own = page && exchange.services.responseContexts.scriptOf(name, page);
  if (own && exchange.view.has({ file: own })) return render(exchange, own, type);
  if (serialize) return serialize(await variablesToData(variables));
  if (page && own) return render(exchange, type === 'text/html' ? page : own, type);
  throw new ForecourtError('PLUGIN_MISSING', `The context "${name}" renders a script. Register "viewRenderer" for it.`);
}
