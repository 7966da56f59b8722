import type { Params } from '../../../kernel/index.js';
import { urlDecode } from '../../kit/index.js';
import { split, startsWithScheme } from './params.js';
import {
  type Assembled,
  BuiltInRoute,
  type RouteInput,
  type RouteMatch,
  type RouteOutput,
  type Shape,
} from './route.js';

// ZF1 compared the path as it was sent, so its configs spell `å` as `%C3%A5`, and mean a plus by `+`.
const decodeEscapes = (text: string): string => urlDecode(Buffer.from(text).toString('latin1').replaceAll('+', '%2B'));

/** `about/us` */
export class StaticRoute extends BuiltInRoute {
  override readonly shape: Shape;
  readonly #text: string;
  readonly #defaults: Readonly<Params>;

  constructor(text: string, defaults: Params) {
    super();
    const segments = split(text, '/');
    this.#text = segments.join('/');
    this.#defaults = defaults;
    this.shape = { segments: segments.map(decodeEscapes), required: segments.length, open: false };
  }

  match({ segments, rawSegments, partial }: RouteInput): RouteMatch | undefined {
    const consumed = this.shape.required;
    if (partial ? segments.length < consumed : segments.length !== consumed) return undefined;
    const matches = this.shape.segments.every(
      (text, at) => text === segments[at] || text === decodeEscapes(rawSegments[at] ?? ''),
    );
    return matches ? { params: { ...this.#defaults }, consumed } : undefined;
  }

  assemble({ encode }: RouteOutput): string | Assembled {
    if (startsWithScheme(this.#text)) return { url: this.#text };
    // Only what cannot travel as it is gets escaped, so that published URLs keep their spelling.
    return this.#text.replace(/[^!-~]+|["#<>?\\]/g, (run) => encode(run));
  }
}
