import type { Conversion } from './conversion.js';
import { contains, functionName, helperChain, localName, type Node, viewName } from './syntax.js';

export const escapers = ['htmlspecialchars', 'htmlentities'];
const htmlHelpers =
  /^(escape|partial(Loop)?|render|action|layout|navigation|menu|breadcrumbs|paginationControl|htmlList|doctype|form(Text(area)?|Hidden|Password|Submit|Label|Button|Select|Radio|(Multi)?Checkbox|File|Errors))$/i;

/** Returns a variable as PHP spells it, which keeps `$x` and `$this->x` apart. */
function spellingOf(node: Node): string | undefined {
  const [local, ofView] = [localName(node), viewName(node)];
  return local ? `$${local}` : ofView && `$this->${ofView}`;
}

/** Whether an expression builds HTML or a script's code. `--escape` would spoil that, and Liquid may not escape it. */
export function buildsHtml(expression: Node, file: Conversion): boolean {
  return contains(expression, (node) => {
    if (node.kind === 'string') return /<[a-z/!]|&#?\w+;/i.test(node.value);
    if (file.htmlVariables.has(spellingOf(node) ?? '')) return true;
    if (htmlHelpers.test(helperChain(node)?.[0].name ?? '')) return true;
    return [...escapers, 'nl2br', 'json_encode'].includes(functionName(node) ?? '');
  });
}

/** Notes that a variable is given a value, if that is HTML. */
export function noteHtml(target: Node, value: Node, file: Conversion): void {
  const variable = spellingOf(target);
  if (variable && buildsHtml(value, file)) file.htmlVariables.add(variable);
}
