import { hoistAssignments } from './assignments.js';
import { constantOf } from './constants.js';
import type { Conversion } from './conversion.js';
import { alwaysJumps, withoutExits } from './exits.js';
import { atom, term } from './liquid.js';
import { type Node, type NodeOf, statementsOf } from './syntax.js';

/** Stands where a condition or a list could not be converted, after the `{% unported %}` that has its PHP. */
export const missing = atom('unported');

/** Writes an `if` with its `elseif` and `else` branches. */
export function writeIf(first: NodeOf<'if'>, file: Conversion): void {
  const { out, source } = file;
  const opening = file.attempt(first, () => {
    const test = hoistAssignments(first.test, file);
    const condition = file.condition(test);
    const isUnless = condition.form === 'not' && statementsOf(first.alternate).length === 0;
    if (!isUnless) return `if ${condition.code}`;
    // Takes off the `not`, and the brackets that only it needed.
    return `unless ${condition.code.replace(/^not (?:\((.*)\)$)?/s, '$1')}`;
  });
  out.tag(opening ?? `if ${missing.code}`);

  for (let node = first; ; ) {
    file.write(statementsOf(node.body));
    const { end, otherwise, otherwiseEnd } = source.partsOf(node);
    const rest = statementsOf(node.alternate);
    const [next] = rest;
    if (next?.kind === 'if' && next === node.alternate) {
      out.moveTo(otherwise ?? source.startOf(next));
      out.tag(`elsif ${(file.attempt(next, () => file.condition(next.test)) ?? missing).code}`);
      node = next;
      continue;
    }
    if (next) {
      out.moveTo(otherwise ?? end);
      out.tag('else');
      file.write(rest);
    }
    close(opening?.startsWith('unless') ? 'endunless' : 'endif', first, otherwiseEnd ?? (next ? undefined : end), file);
    return;
  }
}

/** Writes an end tag where the PHP has its brace or keyword. If it has none, a statement on its own line gets one. */
export function close(tag: string, statement: Node, offset: number | undefined, { out, source }: Conversion): void {
  if (offset === undefined) out.nextLine(source.startOf(statement));
  else out.moveTo(offset);
  out.tag(tag);
}

interface Branch {
  readonly labels: NodeOf<'case'>[];
  readonly statements: Node[];
}

/** Groups the cases that share their statements, and gives one that falls through the statements that follow. */
function branchesOf(cases: readonly NodeOf<'case'>[]): Branch[] {
  const leavesSwitch = (node: Node): boolean =>
    (node.kind === 'break' || node.kind === 'continue') && (constantOf(node.level) ?? 1) === 1;
  const branches: Branch[] = [];
  let labels: NodeOf<'case'>[] = [];
  for (const [at, label] of cases.entries()) {
    labels.push(label);
    if (statementsOf(label.body).length === 0 && at < cases.length - 1) continue;
    const statements: Node[] = [];
    for (const { body } of cases.slice(at)) {
      statements.push(...statementsOf(body));
      if (alwaysJumps(statementsOf(body))) break;
    }
    branches.push({ labels, statements: withoutExits(statements, leavesSwitch) });
    labels = [];
  }
  return branches;
}

/** Writes a `switch` as a `case`. */
export function writeSwitch(node: NodeOf<'switch'>, file: Conversion): void {
  const { out, source } = file;
  const branches = branchesOf(statementsOf(node.body).filter((it): it is NodeOf<'case'> => it.kind === 'case'));
  const fallback = branches.find(({ labels }) => labels.some(({ test }) => !test));
  const converted = file.attempt(node, () => ({
    subject: file.value(hoistAssignments(node.test, file)),
    tests: branches.map(({ labels }) => labels.flatMap(({ test }) => (test ? term(file.value(test)) : []))),
  }));
  const writeBranch = (tag: string, { labels, statements }: Branch): void => {
    out.moveTo(source.startOf(labels[0] as Node));
    out.tag(tag);
    file.write(statements);
  };

  out.tag(`case ${(converted?.subject ?? missing).code}`);
  file.enclosing.push('switch');
  for (const [at, branch] of branches.entries()) {
    // The default's own labels only matter if a later case could match the same value.
    if (branch === fallback && (at === branches.length - 1 || branch.labels.length === 1)) continue;
    writeBranch(`when ${converted?.tests[at]?.join(', ') ?? missing.code}`, branch);
  }
  if (fallback) writeBranch('else', fallback);
  file.enclosing.pop();
  close('endcase', node, source.partsOf(node).end, file);
}
