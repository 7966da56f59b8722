import { isNode, parseDocument } from 'yaml';
import type { Document, Source } from './document.js';
import { asDocument } from './structured.js';
import { lineAt, syntaxError, toNode, tooLarge } from './tree.js';

/** ZF1 put constants into the text of both formats: `APPLICATION_PATH/views`. */
function expand(value: unknown, { constant, variable, count }: Source): unknown {
  count();
  if (typeof value !== 'string') return value;
  const unquoted = value.replace(/^([A-Z]\w*) +"(.*)"$/, (whole, name: string, rest: string) =>
    constant(name) === undefined ? whole : name + rest,
  );
  return unquoted.replace(/\$\{(\w+)(?::-([^}]*))?\}|\b[A-Z][A-Z\d]*_\w+/g, (whole, name?: string, fallback = '') =>
    name === undefined ? (constant(whole) ?? whole) : variable(name) || String(fallback),
  );
}

function documentOf(source: Source, values: unknown): Document {
  const { file, text } = source;
  // Only an error's message needs a line, so it is looked for only then.
  const locate = (path: readonly string[]): string => {
    const node = parseDocument(text, { uniqueKeys: false }).getIn(path, true);
    return isNode(node) && node.range ? lineAt(file, text, node.range[0])() : file;
  };
  return asDocument(
    file,
    toNode(values, locate, (value) => expand(value, source)),
  );
}

export function readYaml(source: Source): Document {
  const { file, text } = source;
  const parsed = parseDocument(text, { merge: true, prettyErrors: false });
  const [error] = parsed.errors;
  if (error?.code === 'RESOURCE_EXHAUSTION') throw tooLarge(file, 'it is nested too deeply');
  if (error) throw syntaxError(lineAt(file, text, error.pos[0])(), error.message.replace(/: .*/s, ''));
  let values: unknown;
  try {
    values = parsed.toJS({ mapAsMap: true });
  } catch (cause) {
    const { message } = cause as Error;
    throw /alias count|call stack/.test(message)
      ? tooLarge(file, 'its aliases expand too far')
      : syntaxError(file, message);
  }
  return documentOf(source, values);
}

export function readJson(source: Source): Document {
  const { file, text } = source;
  let values: unknown;
  try {
    values = JSON.parse(text);
  } catch (cause) {
    const { message } = cause as Error;
    // V8 gives either a position or an excerpt, which must not be shown.
    const [, position] = /at position (\d+)/.exec(message) ?? [];
    const offset =
      position === undefined
        ? (parseDocument(text, { schema: 'json' }).errors[0]?.pos[0] ?? text.search(/,\s*[\]}]/))
        : Number(position);
    throw syntaxError(
      offset < 0 ? file : lineAt(file, text, offset)(),
      message.replace(/ in JSON at.*|, (\.\.\.)?".*/s, ''),
    );
  }
  return documentOf(source, values);
}
