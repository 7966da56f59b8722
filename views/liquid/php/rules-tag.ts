import {
  type Context,
  type Emitter,
  type Liquid,
  type Parser,
  Tag,
  type TagToken,
  type Template as Node,
  type TopLevelToken,
  TypeGuards,
} from 'liquidjs';
import { withLateHelpers } from '../helper-calls.js';
import { swallowNewlines } from './newlines.js';
import { rewriteNodes } from './rewrite-nodes.js';
import { withScriptTags } from './scripts.js';

/** `{% php_rules %}` gives the rest of its file PHP's truth, comparison, arithmetic and printing. */
export class PhpRulesTag extends Tag {
  readonly templates: Node[];

  constructor(token: TagToken, rest: TopLevelToken[], liquid: Liquid, parser: Parser) {
    super(token, rest, liquid);
    this.tokenizer.assert(this.tokenizer.end(), 'php_rules takes no arguments');
    swallowNewlines(rest);

    // Tags have their tokenizers already. Outputs read the option when they are parsed, which is synchronous.
    for (const it of rest) if (TypeGuards.isTagToken(it)) Object.assign(it.tokenizer, { groupedExpressions: true });
    const { groupedExpressions } = liquid.options;
    liquid.options.groupedExpressions = true;
    try {
      // A converted template parses before the application's helpers have been ported.
      this.templates = withLateHelpers(liquid, () => withScriptTags(liquid, () => parser.parseTokens(rest)));
    } finally {
      liquid.options.groupedExpressions = groupedExpressions;
    }
    withLateHelpers(liquid, () => rewriteNodes(this.templates, liquid));
  }

  *render(context: Context, emitter: Emitter): Generator<unknown, void, unknown> {
    yield this.liquid.renderer.renderTemplates(this.templates, context, emitter);
  }
}
