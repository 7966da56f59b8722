import { hoistAssignments, writeAssignment, writeStep } from './assignments.js';
import { writeIf, writeSwitch } from './branches.js';
import type { Conversion } from './conversion.js';
import { writeEcho, writePrintingCall } from './echo.js';
import { expectPlainTernary, unportable } from './expressions.js';
import { captureEndOf, startCapture } from './helpers/collectors.js';
import { writeHelper } from './helpers/tags.js';
import { writeInclude } from './include.js';
import { literal } from './liquid.js';
import { writeJump, writeLoop } from './loops.js';
import { store } from './store.js';
import { functionName, helperChain, methodCall, type Node, Unportable } from './syntax.js';
import { isChangedBy } from './variables.js';

/** Writes a list of statements. Each that cannot be converted becomes `{% unported %}`. */
export function writeStatements(statements: readonly Node[], file: Conversion): void {
  for (let at = 0; at < statements.length; at++) {
    const statement = statements[at] as Node;
    const start = file.source.startOf(statement);
    if (statement.kind === 'inline') file.out.catchUp(start);
    else file.out.moveTo(start);

    const end = captureEndOf(statements, at);
    const closing = end === undefined ? undefined : file.attempt(statement, () => startCapture(statement, file));
    if (end === undefined) writeStatement(statement, file);
    else if (closing) {
      writeStatements(statements.slice(at + 1, end), file);
      file.out.moveTo(file.source.startOf(statements[end] as Node));
      file.out.tag(closing);
      at = end;
    }
  }
}

function writeStatement(node: Node, file: Conversion): void {
  switch (node.kind) {
    case 'inline':
      return file.out.text(node.value);
    case 'if':
      return writeIf(node, file);
    case 'switch':
      return writeSwitch(node, file);
    case 'foreach':
    case 'for':
    case 'while':
      return writeLoop(node, file);
    // Every use of a class is unported, so its alias can go.
    case 'usegroup':
      return;
    default:
      file.attempt(node, () => writeSimpleStatement(node, file));
  }
}

function writeSimpleStatement(node: Node, file: Conversion): void {
  switch (node.kind) {
    case 'echo':
      for (const expression of node.expressions) writeEcho(hoistAssignments(expression, file), file);
      return;
    case 'expressionstatement':
      return writeEffect(node.expression, file);
    case 'break':
    case 'continue':
      return writeJump(node, file);
    case 'unset':
      for (const variable of node.variables) {
        if (variable.kind === 'offsetlookup') throw new Unportable("unset() of an array's item");
        store(variable, literal(null), file);
      }
      return;
    case 'return':
      throw new Unportable('This return', 'Put the rest of the template in an if');
    default:
      throw unportable(node);
  }
}

/** Writes an expression whose value is not used. */
function writeEffect(node: Node, file: Conversion): void {
  const { out } = file;
  if (node.kind === 'assign') {
    // PHP works out the key in `$list[$i + 1] = $i++` first.
    const earlier = node.left.kind === 'offsetlookup' ? [node.left] : [];
    writeAssignment({ ...node, right: hoistAssignments(node.right, file, earlier) }, file);
  } else if (node.kind === 'pre' || node.kind === 'post') writeStep(node, file);
  else if (node.kind === 'print') writeEcho(hoistAssignments(node.expression, file), file);
  else if (node.kind === 'silent') writeEffect(node.expr, file);
  else if (node.kind === 'include') writeInclude(node, file);
  else if (node.kind === 'call') writeCall(node, node.arguments, file);
  else if (node.kind === 'retif' && node.trueExpr) {
    expectPlainTernary(node);
    out.tag(`if ${file.condition(node.test).code}`);
    writeEffect(node.trueExpr, file);
    out.tag('else');
    writeEffect(node.falseExpr, file);
    out.tag('endif');
  } else if (node.kind === 'bin' && /^(&&|and|\|\||or)$/.test(node.type)) {
    const keyword = /^(&&|and)$/.test(node.type) ? 'if' : 'unless';
    out.tag(`${keyword} ${file.condition(hoistAssignments(node.left, file)).code}`);
    writeEffect(node.right, file);
    out.tag(`end${keyword}`);
  } else discard(node, file);
}

function writeCall(node: Node, args: readonly Node[], file: Conversion): void {
  const chain = helperChain(node);
  if ((chain && writeHelper(chain, file, { isEchoed: false })) || writePrintingCall(node, file)) return;
  const [array, ...added] = args;
  if (functionName(node) === 'array_push' && array) {
    // PHP works out all the items before it adds the first.
    if (added.slice(1).some((item) => isChangedBy(node, item)))
      throw new Unportable('array_push() of items that read the array', 'Add one item at a time');
    for (const item of added) store({ kind: 'offsetlookup', what: array, offset: false }, file.value(item), file);
    return;
  }
  const method = methodCall(node);
  if (method && !chain) throw new Unportable(`The method call ${method.name}()`, 'Call it in the action');
  discard(node, file);
}

/** A value that PHP works out and drops is only kept if a helper may do something on the way. */
function discard(node: Node, file: Conversion): void {
  const value = file.value(node);
  if (value.form !== 'atom' || value.code.includes('|'))
    file.out.tag(`assign ${file.variables.fresh('_')} = ${value.code}`);
}
