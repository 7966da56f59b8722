import type { Conversion } from './conversion.js';
import { filterIn } from './helpers/filters.js';
import { writeHelper } from './helpers/tags.js';
import { filter } from './liquid.js';
import { store } from './store.js';
import { contains, functionName, helperChain, isLazy, localName, type Node, type NodeOf } from './syntax.js';
import { assigns } from './variables.js';

const one: Node = { kind: 'number', value: '1' };

/** Writes `$x = …`, `$x .= …`, `$x[] = …` and the like. */
export function writeAssignment({ left, operator, right }: NodeOf<'assign'>, file: Conversion): void {
  if (filterIn(left, file)) return;
  const local = localName(left);
  file.html.note(left, right);
  const chain = helperChain(right);
  if (local !== undefined && operator === '=' && chain?.[0].name === 'render') {
    file.out.tag(`capture ${file.value(left).code}`);
    writeHelper(chain, file, { isEchoed: true });
    return file.out.tag('endcapture');
  }
  const operand = { ...right, parenthesizedExpression: true };
  const result: Node = operator === '=' ? right : { kind: 'bin', type: operator.slice(0, -1), left, right: operand };
  store(left, file.value(result), file);
}

/** Writes `$i++` and its kin. */
export function writeStep({ what, type }: NodeOf<'pre'>, file: Conversion): void {
  const next = isCounter(what, file)
    ? file.value({ kind: 'bin', type, left: what, right: one })
    : filter(file.value(what), type === '+' ? 'php_increment' : 'php_decrement');
  store(what, next, file);
}

/** Whether a variable always holds a number. On null, a boolean or text, `++` is not the same as adding one. */
function isCounter(variable: Node, { variables, source }: Conversion): boolean {
  const name = localName(variable);
  if (name === undefined || variables.uncertain.has(name)) return false;
  const isNumber = (node: Node): boolean => node.kind === 'number' || functionName(node) === 'count';
  const setsOtherwise = (node: Node): boolean => {
    if (node.kind === 'pre' || node.kind === 'post' || !assigns(node, variable)) return false;
    return (
      node.kind !== 'assign' || !(/^[-+*/%]=$/.test(node.operator) || (node.operator === '=' && isNumber(node.right)))
    );
  };
  return !source.nodes.some(setsOtherwise);
}

/**
 * Writes the assignments inside an expression as tags before it, where that changes nothing, and returns the rest.
 * So `if ($rows = $this->rows)` becomes an `assign` and an `if`. `earlier` is what PHP evaluates before it.
 */
export function hoistAssignments(expression: Node, file: Conversion, earlier: readonly Node[] = []): Node {
  const evaluated = [...earlier];
  const comesFirst = (variable: Node): boolean => {
    const name = localName(variable);
    const interferes = (node: Node): boolean => node.kind === 'call' || localName(node) === name;
    return name !== undefined && !evaluated.some((node) => contains(node, interferes));
  };
  const visit = (node: Node): Node => {
    let rest = node;
    if (node.kind === 'assign' && comesFirst(node.left)) {
      writeAssignment(node, file);
      rest = node.left;
    } else if ((node.kind === 'pre' || node.kind === 'post') && comesFirst(node.what) && isCounter(node.what, file)) {
      writeStep(node, file);
      const before: Node = { kind: 'bin', type: node.type === '+' ? '-' : '+', left: node.what, right: one };
      rest = node.kind === 'pre' ? node.what : before;
    } else if (node.kind === 'bin') {
      const left = visit(node.left);
      rest = { ...node, left, right: isLazy(node) ? node.right : visit(node.right) };
    } else if (node.kind === 'unary') rest = { ...node, what: visit(node.what) };
    else if (node.kind === 'retif') rest = { ...node, test: visit(node.test) };
    evaluated.push(rest);
    return rest;
  };
  return visit(expression);
}
