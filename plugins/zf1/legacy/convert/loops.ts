import { hoistAssignments } from './assignments.js';
import { close, missing } from './branches.js';
import { constantOf } from './constants.js';
import type { Conversion } from './conversion.js';
import { atom, filter, literal, term, type Value } from './liquid.js';
import { store } from './store.js';
import { contains, localName, type Node, type NodeOf, statementsOf, Unportable } from './syntax.js';
import { changes, isChangedBy } from './variables.js';

/** Writes a `foreach`, or a `for` that counts. Of any other loop, only the body is converted. */
export function writeLoop(node: NodeOf<'foreach' | 'for' | 'while'>, file: Conversion): void {
  const isOpen = file.attempt(node, () => {
    if (node.kind === 'foreach') openForeach(node, file);
    else if (node.kind === 'for') openCount(node, file);
    else throw new Unportable('A while loop', 'Make a list in the action, and loop over that');
    return true;
  });
  if (!isOpen) {
    const name = node.kind === 'foreach' ? localName(node.value) : undefined;
    file.out.tag(`for ${name ? file.variables.nameOf(name) : 'item'} in ${missing.code}`);
  }
  file.enclosing.push('loop');
  file.write(statementsOf(node.body));
  file.enclosing.pop();
  close('endfor', node, file.source.partsOf(node).end, file);
}

function openForeach({ source, key, value, body }: NodeOf<'foreach'>, file: Conversion): void {
  const { out, variables } = file;
  const local = localName(value);
  if (local === undefined) throw new Unportable('A foreach into a list or a property');
  const name = file.value(value).code;
  const items = term(file.value(hoistAssignments(source, file)));
  // Liquid's own loop variable cannot be assigned to, and ends with the loop.
  const needsCopy = variables.uncertain.has(local) || changes(body, value);
  const each = needsCopy ? variables.fresh(`each_${name}`) : name;
  out.tag(`for ${each} in ${items}`);
  if (needsCopy) store(value, atom(each), file);
  const isKeyUsed = variables.read.has(localName(key) ?? '') || (body && contains(body, (it) => it.kind === 'include'));
  if (key && (isKeyUsed || localName(key) === undefined)) store(key, atom('forloop.key'), file);
}

/** Returns by how much an expression such as `$i++` or `$i -= 2` changes the counter. */
function stepOf(node: Node, counter: string): number | undefined {
  if ((node.kind === 'pre' || node.kind === 'post') && localName(node.what) === counter) return Number(`${node.type}1`);
  if (node.kind !== 'assign' || localName(node.left) !== counter) return undefined;
  const { right, operator } = node;
  const isSpeltOut = operator === '=' && right.kind === 'bin' && localName(right.left) === counter;
  const [sign, size] = isSpeltOut ? [right.type, constantOf(right.right)] : [operator.slice(0, -1), constantOf(right)];
  if (typeof size !== 'number' || !Number.isInteger(size)) return undefined;
  return sign === '+' ? size : sign === '-' ? -size : undefined;
}

const remedy = 'Loop over a range or a list';
const notCounting = (): Unportable => new Unportable('A for loop that does not simply count', remedy);

function openCount({ init, test: tests, increment, body }: NodeOf<'for'>, file: Conversion): void {
  const [[start, ...setUp], [test], [change]] = [init, tests, increment];
  const counter = start?.kind === 'assign' && start.operator === '=' ? localName(start.left) : undefined;
  const step = counter && change && increment.length === 1 ? stepOf(change, counter) : undefined;
  if (start?.kind !== 'assign' || !counter || !step || test?.kind !== 'bin' || tests.length !== 1) throw notCounting();
  if (localName(test.left) !== counter || !(step > 0 ? /^<=?$/ : /^>=?$/).test(test.type)) throw notCounting();

  const mentionsCounter = (code: Node): boolean => contains(code, (node) => localName(node) === counter);
  if (changes(body, start.left) || isChangedBy(body, test.right) || [test.right, ...setUp].some(mentionsCounter))
    throw new Unportable('A for loop that changes its counter or its limit', remedy);
  if (file.variables.uncertain.has(counter))
    throw new Unportable('A for loop whose counter is read outside it', 'Give that value a variable of its own');

  for (const node of setUp) {
    const setsLocal = node.kind === 'assign' && localName(node.left) !== undefined;
    if (!setsLocal || isChangedBy(node, start.right)) throw notCounting();
    hoistAssignments(node, file);
  }
  const numbers = countOf(file.value(start.right), test.type, file.value(test.right), step);
  file.out.tag(`for ${file.value(start.left).code} in ${numbers}`);
}

function countOf(first: Value, operator: string, limit: Value, step: number): string {
  // A range takes only whole numbers, and the data may hold a fraction or text.
  if (step !== 1 || first.type !== 'int' || limit.type !== 'int')
    return term(filter(first, 'php_steps', [literal(operator), limit, literal(step)]));
  const before = /^-?\d+$/.test(limit.code) ? literal(Number(limit.code) - 1) : filter(limit, 'minus', [literal(1)]);
  return `(${term(first)}..${term(operator === '<' ? before : limit)})`;
}

/** Writes a `break` or `continue` of the innermost loop. PHP counts a `switch` as a level, and Liquid does not. */
export function writeJump({ kind, level }: NodeOf<'break'>, file: Conversion): void {
  const levels = Number(constantOf(level) ?? 1);
  const left = file.enclosing.slice(-levels);
  if (left.length !== levels || left.lastIndexOf('loop') !== 0)
    throw new Unportable(`A ${kind} out of a switch or an outer loop`, 'Put what it skips in an if');
  file.out.tag(kind);
}
