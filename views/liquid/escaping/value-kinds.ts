// What can be told about a printed value from the way that it is written.
import type { Expression, Printed } from '../compiler/description.js';

/**
 * `url` is a whole URL that one of our helpers built, and `base` is the base URL, which may be empty. `encoded` is
 * percent-encoded already. `code` is a partial that is a script. `constant` is a number or the template's own text.
 */
export type ValueKind = 'raw' | 'json' | 'url' | 'base' | 'encoded' | 'code' | 'constant' | 'any';

const filterKinds = new Map(
  Object.entries({
    raw: 'raw php:raw',
    json: 'json script_json jsonify php_json_encode',
    encoded: 'url_encode cgi_escape php_urlencode php_rawurlencode',
    constant: 'size plus minus times divided_by modulo round ceil floor abs to_integer php_count php_intval',
  }).flatMap(([kind, names]) => names.split(' ').map((name) => [name, kind as ValueKind])),
);

/** PHP's rules add a filter to every output, which says nothing of the value. */
const written = (value: Expression): Expression =>
  value.kind === 'filter' && value.name === 'php:echo' ? value.input : value;

/** The keys of a path that has only literal ones, with dots between them. */
export function pathOf(given: Expression): string | undefined {
  const value = written(given);
  if (value.kind !== 'path' || value.start) return undefined;
  const keys = value.keys.map((key) => (key.kind === 'literal' ? String(key.value) : undefined));
  return keys.includes(undefined) ? undefined : keys.join('.');
}

/** Every text that an expression can give, if it only chooses among plain words. */
export function wordsOf(given: Expression): string[] | undefined {
  const value = written(given);
  if (value.kind === 'choice' && value.consequent) {
    const [first, second] = [wordsOf(value.consequent), wordsOf(value.alternative)];
    return first && second && [...first, ...second];
  }
  const isText = value.kind === 'literal' && ['string', 'number'].includes(typeof value.value);
  return isText && /^[\w -]*$/.test(String(value.value)) ? [String(value.value)] : undefined;
}

/** Tells kinds, also through a template's last assignment to a variable. A wrong guess never lets a value out. */
export class ValueKinds {
  readonly #variables = new Map<string, ValueKind>();

  assign(name: string, value: Expression | undefined): void {
    const given = value ? this.#of(value) : 'any';
    // Only the output itself can switch escaping off.
    const kind = given === 'raw' || given === 'code' ? 'any' : given === 'base' ? 'url' : given;
    // A fallback in another branch, such as '[]', does not change what the variable is for.
    if (kind !== 'constant' || !this.#variables.has(name)) this.#variables.set(name, kind);
  }

  of({ value, isRaw }: Printed): ValueKind {
    return isRaw ? 'raw' : this.#of(value);
  }

  #of(given: Expression): ValueKind {
    const value = written(given);
    if (value.kind === 'literal') return 'constant';
    if (value.kind === 'filter') {
      const isAfterRaw = value.name === 'default' && this.#of(value.input) === 'raw';
      const keepsKind = value.name === 'default' && value.args[0]?.value.kind === 'literal' && !isAfterRaw;
      return keepsKind ? this.#of(value.input) : (filterKinds.get(value.name) ?? 'any');
    }
    if (value.kind === 'helper') {
      const first = value.args[0]?.value;
      if (value.name === 'baseUrl' && !first) return 'base';
      if (/^(url|baseUrl|assetUrl|serverUrl)$/.test(value.name)) return 'url';
      const isScript = first?.kind === 'literal' && /\.js(\.liquid)?$/.test(String(first.value));
      return /^partial(Loop)?$/.test(value.name) && isScript ? 'code' : 'any';
    }
    const path = pathOf(value) ?? '';
    if (/^(forloop|tablerowloop)\.(r?index0?|length)$|\.size$/.test(path)) return 'constant';
    return this.#variables.get(path) ?? 'any';
  }
}
