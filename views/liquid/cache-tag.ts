import { createHash } from 'node:crypto';
import {
  type Emitter,
  evalToken,
  type Liquid,
  type Parser,
  Tag,
  type TagToken,
  type Template,
  type TopLevelToken,
  TypeGuards,
} from 'liquidjs';
import type { FragmentBody } from '../engine.js';
import { run } from './compiler/driver.js';
import type { ViewContext } from './context.js';
import { type Arguments, readArguments, readBody, splitArguments } from './tag-arguments.js';

/** The view helper that does the caching. */
export const cacheHelper = 'forecourt:cache';

/** `{% cache 'key', ttl: 60 %}…{% endcache %}`. Unlike a helper's tag, it renders its body only when asked to. */
export class CacheTag extends Tag {
  readonly given: Arguments;
  readonly body: Template[];
  /** Under escaping by context, where the body prints. One body gives other output in another place. */
  place = '';
  readonly #digest: string;

  constructor(token: TagToken, rest: TopLevelToken[], liquid: Liquid, parser: Parser) {
    super(token, rest, liquid);
    this.given = readArguments(token, this.tokenizer, liquid);
    const following = [...rest];
    this.body = readBody(token, rest, parser);
    const inner = following.slice(0, following.length - rest.length);
    // A block is rendered by its layout, later, so a hit would lose it.
    if (inner.some((it) => TypeGuards.isTagToken(it) && it.name === 'block'))
      throw new Error('{% cache %} cannot hold a block. Put it inside the block');
    const source = inner.map((it) => it.getText()).join('');
    this.#digest = createHash('sha256').update(source).digest('base64url');
  }

  *render(context: ViewContext, emitter: Emitter): Generator<unknown, void, unknown> {
    const { request } = context.renderState;
    const values: unknown[] = [];
    for (const value of this.given.values) values.push(yield evalToken(value, context));
    const [key, named] = splitArguments(this.given.names, values);
    const body: FragmentBody = {
      id: `${request.format} ${this.#digest}${this.place}`,
      place: () => `${this.token.file}:${this.token.getPosition()[0]}`,
      render: () =>
        run(
          this.liquid.renderer.renderTemplates(this.body, context) as Generator<unknown, string>,
          context.renderLimit,
        ),
      wasInterrupted: () => context.breakCalled || context.continueCalled,
    };
    emitter.write(yield request.callHelper(cacheHelper, [body, key], named));
  }
}
