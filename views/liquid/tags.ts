import {
  CaptureTag,
  type Context,
  type Emitter,
  IncludeTag,
  LayoutTag,
  type Liquid,
  RenderTag,
  type Tag,
  type Template,
} from 'liquidjs';
import type { ViewContext } from './context.js';
import { DocTag } from './doc-tag.js';
import { registerPhpScripts } from './php/scripts.js';
import { PhpRulesTag } from './php/rules-tag.js';
import { UnportedTag } from './php/unported.js';

type Rendering = Generator<unknown, void, unknown>;

class MarkupCapture extends CaptureTag {
  override *render(context: Context): Generator<unknown, void, string> {
    (context as ViewContext).capture(
      this.variable,
      yield this.liquid.renderer.renderTemplates(this.templates, context),
    );
  }
}

/** Also hands what stands outside the blocks to the outer layout as `content`, so that any layout can be nested in. */
class NestingLayout extends LayoutTag {
  /** The template's own nodes, where a walk of the tree can find them. */
  readonly body = this.templates;

  constructor(...args: ConstructorParameters<typeof LayoutTag>) {
    super(...args);
    const { templates, args: hash, liquid, token } = this;
    const renderArguments = hash.render.bind(hash);

    function* record(context: Context, emitter: Emitter): Generator<unknown, void, string> {
      const text = yield liquid.renderer.renderTemplates(templates, context);
      context.setRegister('inner', text);
      emitter.write(text);
    }
    this.templates = [{ token, render: record } satisfies Template];
    hash.render = function* (context) {
      const inner = context.getRegister('inner', '');
      const scope = (yield renderArguments(context)) as Record<string, unknown>;
      return inner.trim() === '' ? scope : { content: (context as ViewContext).output(inner), ...scope };
    };
  }
}

type TagClass = new (
  ...args: ConstructorParameters<typeof RenderTag>
) => Tag & { render(context: Context, emitter: Emitter): unknown };

function limitingDepth(Base: TagClass): TagClass {
  return class extends Base {
    override *render(context: Context, emitter: Emitter): Rendering {
      const { renderState } = context as ViewContext;
      renderState.descend();
      yield super.render(context, emitter);
      renderState.ascend();
    }
  };
}

export function adaptTags(liquid: Liquid): void {
  liquid.registerTag('capture', MarkupCapture);
  liquid.registerTag('render', limitingDepth(RenderTag));
  liquid.registerTag('include', limitingDepth(IncludeTag));
  liquid.registerTag('layout', limitingDepth(NestingLayout));
  liquid.registerTag('doc', DocTag);
  liquid.registerTag('php_rules', PhpRulesTag);
  liquid.registerTag('unported', UnportedTag);
  registerPhpScripts(liquid);
}
