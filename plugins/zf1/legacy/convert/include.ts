import { constantOf } from './constants.js';
import type { Conversion } from './conversion.js';
import { quoted } from './liquid.js';
import { Source } from './source.js';
import { concatenated, contains, functionName, type Node, type NodeOf, Unportable } from './syntax.js';
import { loopVariable, Variables } from './variables.js';

const remedy = 'Use a partial, and pass it the variables that it needs';

function isOwnFolder(node: Node): boolean {
  const isMagic = (it: Node | undefined, name: string): boolean =>
    (it as { value?: unknown } | undefined)?.value === name;
  if (node.kind === 'call') return functionName(node) === 'dirname' && isMagic(node.arguments[0], '__FILE__');
  return node.kind !== 'string' && isMagic(node, '__DIR__');
}

/** Returns the path from the template to the file that it includes, if that is known. */
function pathOf(target: Node): string | undefined {
  const [first, second, ...others] = concatenated(target);
  const isFromFolder = first !== undefined && isOwnFolder(first);
  const path = constantOf(isFromFolder ? second : first);
  if (typeof path !== 'string' || others.length > 0 || (second && !isFromFolder)) return undefined;
  // PHP looks for these from the working directory, and not from the template.
  if (!isFromFolder) return /^\.{0,2}\//.test(path) ? undefined : path;
  return path.startsWith('/') ? path.slice(1) : undefined;
}

function parsed(text: string | undefined): Source | undefined {
  try {
    return text === undefined ? undefined : new Source(text, { shortTags: true });
  } catch {
    return undefined;
  }
}

/** Whether a local belongs to loops that the statement is outside of. PHP keeps its last value, and Liquid does not. */
function endedWithLoop(name: string, statement: Node, { source, variables }: Conversion): boolean {
  const loops = source.nodes.filter((node) => loopVariable(node) === name);
  const isInside = loops.some((loop) => contains(loop, (node) => node === statement));
  return loops.length > 0 && !isInside && !variables.uncertain.has(name);
}

/** Writes the `include` of another template, if the two can share their variables as they do in PHP. */
export function writeInclude(node: NodeOf<'include'>, file: Conversion): void {
  const { target, once } = node;
  const path = pathOf(target);
  const source = path?.endsWith('.phtml') && !once ? parsed(file.options.readIncluded?.(path)) : undefined;
  if (!path || !source) throw new Unportable('An include of a file that is not a template beside this one', remedy);

  const [ours, theirs] = [file.variables, new Variables(source.statements)];
  const clashes = (name: string): boolean =>
    (theirs.locals.has(name) && (ours.nameOf(name) !== name || theirs.nameOf(name) !== name)) ||
    (ours.locals.has(name) && (theirs.assigned.has(name) || theirs.ofView.has(name) || theirs.shared.has(name)));
  const isLost = (name: string): boolean => theirs.uncertain.has(name) && endedWithLoop(name, node, file);
  const mixes = [...ours.locals, ...theirs.locals].some((name) => clashes(name) || isLost(name));
  const includesMore = source.nodes.some(({ kind }) => kind === 'include');
  if (mixes || includesMore) throw new Unportable('An include whose variables mix with those here', remedy);
  file.out.tag(`include ${quoted(`${path.startsWith('../') ? '' : './'}${path.replace(/\.phtml$/, '')}`)}`);
}
