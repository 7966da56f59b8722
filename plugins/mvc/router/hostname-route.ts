import { ForecourtError, type Params } from '../../../kernel/index.js';
import { urlEncode } from '../../kit/index.js';
import { fill, split, textOf } from './params.js';
import type { Requirements } from './patterns.js';
import { type Assembled, BuiltInRoute, type RouteInput, type RouteMatch, type RouteOutput } from './route.js';
import { capture, type Piece, parsePiece, requiredCount, valuesFor, withoutDefaults } from './path-pattern.js';

const standardPorts: Readonly<Record<string, string>> = { http: ':80', https: ':443' };

/** `:club.example.com`, or `*.example.com`, where `*` takes one or more labels as the param `subdomain`. */
export class HostnameRoute extends BuiltInRoute {
  readonly #pieces: readonly Piece[];
  readonly #hasWildcard: boolean;
  readonly #defaults: Readonly<Params>;
  readonly #scheme: string | undefined;

  constructor(pattern: string, defaults: Params, reqs: Requirements, scheme: string | undefined) {
    super();
    const labels = split(pattern, '.');
    this.#hasWildcard = labels[0] === '*';
    if (this.#hasWildcard) labels[0] = ':subdomain';
    this.#pieces = labels.map((label) => parsePiece(label.startsWith(':') ? label : label.toLowerCase(), reqs));
    this.#defaults = defaults;
    this.#scheme = scheme?.toLowerCase() || undefined;
  }

  match({ exchange: { ctx }, partial, segments }: RouteInput): RouteMatch | undefined {
    if (this.#scheme !== undefined && this.#scheme !== ctx.protocol) return undefined;
    const labels = split(ctx.hostname.toLowerCase(), '.');
    const surplus = labels.length - this.#pieces.length;
    if (surplus > 0 && this.#hasWildcard) labels.unshift(labels.splice(0, surplus + 1).join('.'));
    if (labels.length > this.#pieces.length || labels.length < requiredCount(this.#pieces, this.#defaults))
      return undefined;

    const values: Params = {};
    if (!labels.every((label, at) => capture(this.#pieces[at] as Piece, label, values, this.#defaults)))
      return undefined;
    return { params: fill({ ...values }, this.#defaults), consumed: partial ? 0 : segments.length, remember: values };
  }

  assemble(output: RouteOutput): Assembled {
    const used = valuesFor(this.#pieces, output, this.#defaults);
    const pieces = output.partial ? this.#pieces : withoutDefaults(this.#pieces, used, this.#defaults);
    const labels = pieces.map(({ text, isVariable }, at) => {
      if (!isVariable) return text;
      const value = textOf(used[text]);
      // A dot would add a label, and so lead to a host that the route does not describe. Browsers know four kinds.
      if (value === '' || (/[.。．｡]/.test(value) && !(at === 0 && this.#hasWildcard))) {
        throw new ForecourtError(
          'ROUTE_PARAM_INVALID',
          `cannot have ${JSON.stringify(value)} as "${text}". Give one label.`,
        );
      }
      return urlEncode(value);
    });

    const { protocol = 'http', host = '' } = output.exchange?.ctx ?? {};
    const scheme = this.#scheme ?? protocol;
    const port = scheme === protocol ? (/:\d{1,5}$/.exec(host)?.[0] ?? '') : '';
    return { origin: `${scheme}://${labels.join('.')}${port === standardPorts[scheme] ? '' : port}`, used };
  }
}
