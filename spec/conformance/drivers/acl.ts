import assert from 'node:assert/strict';
import { Acl } from 'forecourt/plugins/acl';

export function change(acl, step) {
  const take = () => acl[step.do](...(step.args ?? []), ...('assert' in step ? [() => step.assert] : []));
  if (step.throws) assert.throws(take);
  else take();
}

export async function answersTo(acl, { ask, each }) {
  const combinations = each.reduce(
    (sofar, values) => sofar.flatMap((args) => values.map((value) => [...args, value])),
    [[]],
  );
  let answers = '';
  for (const args of combinations) {
    try {
      answers += (await acl[ask](...(ask.startsWith('inherits') ? [args[0], args[1], { directly: args[2] }] : args)))
        ? 'Y'
        : 'n';
    } catch {
      answers += '!';
    }
  }
  return answers;
}

/** The answers to each of a case's queries. */
export async function runAcl({ steps }) {
  const acl = new Acl();
  const answers = [];
  for (const step of steps) {
    if (step.do) change(acl, step);
    else answers.push(await answersTo(acl, step));
  }
  return answers;
}

export async function checkAcl(testCase) {
  assert.deepEqual(
    await runAcl(testCase),
    testCase.steps.filter(({ ask }) => ask).map(({ answers }) => answers),
  );
}
