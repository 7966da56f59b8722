import { contains, type Node, statementsOf } from './syntax.js';

type Test = (node: Node) => boolean;

/** Whether statements always end in a jump, so that nothing after them runs. */
export function alwaysJumps(statements: readonly Node[]): boolean {
  return statements.some((node) => {
    if (node.kind !== 'if') return ['break', 'continue', 'return'].includes(node.kind);
    return alwaysJumps(statementsOf(node.body)) && alwaysJumps(statementsOf(node.alternate));
  });
}

/**
 * Rewrites statements so that they need no early exit, which Liquid lacks: what follows `if ($done) return;` moves into
 * an `else`. An exit that would need the rest twice stays, and is reported where it stands.
 */
export function withoutExits(statements: readonly Node[], isExit: Test): Node[] {
  const hasExit = (node: Node): boolean =>
    isExit(node) || (node.kind === 'if' && [...statementsOf(node.body), ...statementsOf(node.alternate)].some(hasExit));
  const at = statements.findIndex((node) => contains(node, isExit) && hasExit(node));
  const node = statements[at];
  if (!node) return [...statements];
  const [before, rest] = [statements.slice(0, at), statements.slice(at + 1)];
  if (node.kind !== 'if') return before;

  const branches = [statementsOf(node.body), statementsOf(node.alternate)];
  const goOn = branches.filter((branch) => !alwaysJumps(branch));
  if (goOn.length === 2 && rest.length > 0 && !isExit(rest[0] as Node)) return [...statements];
  const [body, alternate] = branches.map((branch): Node => {
    return { kind: 'block', children: withoutExits(goOn.includes(branch) ? [...branch, ...rest] : branch, isExit) };
  }) as [Node, Node];
  return [...before, { ...node, body, alternate }];
}
