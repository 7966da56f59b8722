import { contains, functionName, helperChain, localName, type Node, viewName } from './syntax.js';
import { variablesSetBy } from './variables.js';

export const escapers = ['htmlspecialchars', 'htmlentities'];
const htmlHelpers =
  /^(escape|partial(Loop)?|render|action|layout|navigation|menu|breadcrumbs|paginationControl|htmlList|doctype|form(Text(area)?|Hidden|Password|Submit|Label|Button|Select|Radio|(Multi)?Checkbox|File|Errors))$/i;

/** Returns a variable as PHP spells it, which keeps `$x` and `$this->x` apart. */
function spellingOf(node: Node): string | undefined {
  const [local, ofView] = [localName(node), viewName(node)];
  return local ? `$${local}` : ofView && `$this->${ofView}`;
}

/** Whether an expression builds HTML or a script's code, or reads one of these variables. */
function buildsHtml(expression: Node, variables: ReadonlySet<string>): boolean {
  return contains(expression, (node) => {
    if (node.kind === 'string') return /<[a-z/!]|&#?\w+;/i.test(node.value);
    if (variables.has(spellingOf(node) ?? '')) return true;
    if (htmlHelpers.test(helperChain(node)?.[0].name ?? '')) return true;
    return [...escapers, 'nl2br', 'json_encode'].includes(functionName(node) ?? '');
  });
}

/** Tracks which of a template's variables hold HTML, so that each output gets the escaping that it had in PHP. */
export class HtmlValues {
  readonly #givenSoFar = new Set<string>();
  readonly #givenAnywhere = new Set<string>();

  constructor(nodes: readonly Node[]) {
    // HTML can pass through lists and loops, and in a loop also to an earlier line.
    let size;
    do {
      size = this.#givenAnywhere.size;
      for (const node of nodes) {
        const variables = variablesSetBy(node).flatMap((it) => spellingOf(it) ?? []);
        if (variables.length === 0 || !this.mayBeHtml(node.kind === 'foreach' ? node.source : node)) continue;
        for (const variable of variables) this.#givenAnywhere.add(variable);
      }
    } while (this.#givenAnywhere.size > size);
  }

  /** Notes an assignment, as the conversion reaches it. */
  note(target: Node, value: Node): void {
    const variable = spellingOf(target);
    if (variable && this.isHtml(value)) this.#givenSoFar.add(variable);
  }

  /** Whether the code so far shows that an expression is HTML, which `--escape` would spoil. */
  isHtml(expression: Node): boolean {
    return buildsHtml(expression, this.#givenSoFar);
  }

  /** Whether an expression could be markup, which Liquid would not escape by itself. */
  mayBeHtml(expression: Node): boolean {
    return buildsHtml(expression, this.#givenAnywhere);
  }
}
