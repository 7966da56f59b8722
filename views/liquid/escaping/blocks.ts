// liquidjs's blocks, except that each is told the place where it prints.
import { type BlockTag, type Context, Drop, type Emitter, type Template as Node } from 'liquidjs';
import { blankVariables } from '../../engine.js';
import { rawText, storeBlocks } from '../compiler/runtime.js';
import type { ViewContext } from '../context.js';
import { inText, keyOf, type Place } from './state.js';

/** A place with its key, which is too slow to work out on each rendering. */
export interface KeyedPlace {
  readonly place: Place;
  readonly key: string;
}

export const keyed = (place: Place): KeyedPlace => ({ place, key: keyOf(place) });
export const textPlace = keyed([inText()]);

type Rendering = Generator<unknown, void, unknown>;
type RenderBlock = (parent: ParentBlock, emitter: Emitter, at: KeyedPlace) => unknown;

/** What a template sees as `block`. */
class ParentBlock extends Drop {
  // The context knows a block by this member.
  readonly superBlockRender: (emitter: Emitter, at: KeyedPlace) => unknown;

  constructor(render: ParentBlock['superBlockRender'] = () => undefined) {
    super();
    this.superBlockRender = render;
  }

  /** As a value, for a filter or a variable, the parent is HTML like any capture. */
  *super(): Generator<unknown, string, unknown> {
    const emitter: Emitter = { buffer: '', write: (value) => void (emitter.buffer += rawText(value)) };
    yield this.superBlockRender(emitter, textPlace);
    return emitter.buffer;
  }
}

/** Has a block render the nodes that `bodyAt` gives for the place where it ends up. */
export function placeBlock(tag: BlockTag, own: KeyedPlace, bodyAt: (at: KeyedPlace) => Node[]): void {
  const id = `${tag.token.file}:${tag.token.begin}`;
  tag.render = function* (context: Context, emitter: Emitter): Rendering {
    const blocks = context.getRegister<Record<string, RenderBlock | undefined>>('blocks', {});
    const child = Object.hasOwn(blocks, tag.block) ? blocks[tag.block] : undefined;

    function* renderOwn(parent: ParentBlock, into: Emitter, at: KeyedPlace): Rendering {
      const open = context.getRegister<unknown[]>('blockStack', []);
      if (open.includes(id)) throw new Error('block tag cannot be nested');
      open.push(id);
      context.push(Object.assign(blankVariables(), { block: parent }));
      yield tag.liquid.renderer.renderTemplates(bodyAt(at), context, into);
      context.pop();
      open.pop();
    }
    const render: RenderBlock = child
      ? (parent, into, at) => child(new ParentBlock((inner, where) => renderOwn(parent, inner, where)), into, at)
      : renderOwn;

    if (context.getRegister('blockMode') === storeBlocks) blocks[tag.block] = render;
    else yield render(new ParentBlock(), emitter, own);
  };
}

/** Has `{{ block.super }}` render the parent's block for the place of that output. */
export function placeSuper(node: Node, at: KeyedPlace): void {
  node.render = function* (context: Context, emitter: Emitter): Rendering {
    const block: unknown = Reflect.get((context as ViewContext).scopeOf('block'), 'block');
    if (block instanceof ParentBlock) yield block.superBlockRender(emitter, at);
  };
}
