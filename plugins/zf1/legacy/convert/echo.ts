import { functionValue } from './calls.js';
import { constantOf } from './constants.js';
import type { Conversion } from './conversion.js';
import { expectPlainTernary } from './expressions.js';
import { echoForm } from './helpers/forms.js';
import { writeHelper } from './helpers/tags.js';
import { escapers } from './html.js';
import { filter } from './liquid.js';
import { writeBare } from './output.js';
import { concatenated, functionName, helperChain, type Node, type NodeOf } from './syntax.js';

/** Returns the argument of `$this->escape($x)`, if the node is that. */
function escapedBy(node: Node, file: Conversion): Node | undefined {
  const [call, next] = helperChain(node) ?? [];
  if (call?.name === 'escape' && call.args.length === 1 && !next) return call.args[0];
  const isEscaper = node.kind === 'call' && functionName(node) === 'htmlspecialchars' && node.arguments.length === 1;
  return isEscaper && file.options.escape ? node.arguments[0] : undefined;
}

/** Whether an expression prints only what it has escaped, so that it needs no review. */
function isEscaped(node: Node, file: Conversion): boolean {
  if (escapedBy(node, file) || escapers.includes(functionName(node) ?? '')) return true;
  return node.kind === 'call' && functionName(node) === 'nl2br' && node.arguments.some((it) => isEscaped(it, file));
}

/** Writes what `echo` prints for an expression. Its literal parts become the page's text. */
export function writeEcho(expression: Node, file: Conversion): void {
  for (const node of concatenated(expression)) {
    const constant = constantOf(node);
    // A carriage return would not survive the reading of the file.
    if (typeof constant === 'string' && !/[^\P{Cc}\n\t]/u.test(constant)) file.out.text(constant);
    else if (typeof constant === 'string') file.out.output(filter(file.value(node), 'raw').code);
    else if (node.kind === 'retif' && node.trueExpr) writeChoice(node, node.trueExpr, file);
    else if (node.kind === 'silent') writeEcho(node.expr, file);
    else if (constant !== null) writeValue(node, file);
  }
}

function writeValue(node: Node, file: Conversion): void {
  const escaped = escapedBy(node, file);
  if (escaped) {
    const value = file.value(escaped);
    // Markup would be printed as it is.
    const mayBeMarkup = value.type === 'markup' || file.html.mayBeHtml(escaped);
    return file.out.output((mayBeMarkup ? filter(file.value(node), 'raw') : value).code);
  }
  const chain = helperChain(node);
  if ((chain && writeHelper(chain, file, { isEchoed: true })) || echoForm(node, file)) return;
  if (writePrintingCall(node, file, { isEchoed: true })) return;
  if (isEscaped(node, file)) return file.out.output(filter(file.value(node), 'raw').code);
  writeBare(file.value(node), file, { isHtml: file.html.isHtml(node) });
}

function writeChoice(node: NodeOf<'retif'>, then: Node, file: Conversion): void {
  expectPlainTernary(node);
  const isBlank = (branch: Node): boolean => constantOf(branch) === '' || constantOf(branch) === null;
  const keyword = isBlank(then) ? 'unless' : 'if';
  file.out.tag(`${keyword} ${file.condition(node.test).code}`);
  writeEcho(then, file);
  if (!isBlank(then) && !isBlank(node.falseExpr)) file.out.tag('else');
  writeEcho(node.falseExpr, file);
  file.out.tag(`end${keyword}`);
}

/** Writes a call of a function that prints, such as `printf`. Returns whether the node is one. */
export function writePrintingCall(node: Node, file: Conversion, { isEchoed = false } = {}): boolean {
  if (node.kind !== 'call') return false;
  const [name, args] = [functionName(node) ?? '', node.arguments];
  const isHtml = file.html.isHtml(node);
  if (/^v?printf$/.test(name) && !isEchoed) {
    writeBare(functionValue(name.replace('printf', 'sprintf'), args, file), file, { isHtml });
  } else if (/^(print_r|var_export)$/.test(name) && args.length === 1) {
    writeBare(functionValue(name, [...args, { kind: 'boolean', value: true }], file), file, { isHtml });
    // It returns true, and `echo` prints that too.
    if (isEchoed && name === 'print_r') file.out.text('1');
  } else return false;
  return true;
}
