import { join, relative } from 'node:path';
import type { App } from '../../../../kernel/index.js';
import type { Finding } from '../command.js';
import type { Project } from '../project.js';
import { covers, type Declarations, interfaces, mainEnvironment } from './declarations.js';
import { hasDeclarations, readDeclarations } from './file.js';
import { declarationsOf } from './from-app.js';
import { fileName } from './text.js';

const listed = (keys: readonly string[]): string =>
  keys.slice(0, 3).join(', ') + (keys.length > 3 ? ` and ${keys.length - 3} more` : '');

/** Names the entries of `first` that say more than those of `second`. */
function entriesNotCovered(first: Declarations, second: Declarations, env?: string): string[] {
  return interfaces.flatMap((name) =>
    [...first[name]]
      .filter(([key, entry]) => (entry.environment ?? env) === env && !covers(second[name].get(key), entry))
      .map(([key]) => `the ${name === 'Routes' ? 'route' : 'controller'} ${JSON.stringify(key)}`),
  );
}

/** Reports a declaration file that no longer describes the application. It is a note, as the site works all the same. */
export async function checkDeclarations(app: App, project: Project): Promise<Finding[]> {
  const { root } = await project.options();
  if (root === undefined || !hasDeclarations(root)) return [];
  const { env } = app.services;
  const isMain = env === mainEnvironment;
  const [written, found] = [readDeclarations(root), declarationsOf(app)];
  const file = relative('.', join(root, fileName));
  const finding = (text: string): Finding[] => [
    { level: 'note', kind: 'types', message: `${file}:1:1: ${text}`, file, line: 1, column: 1 },
  ];

  const missing = entriesNotCovered(found, written);
  if (missing.length > 0) {
    const otherwise = isMain ? '' : ` For what only ${env} has, add --env ${env}.`;
    return finding(`out of date for ${listed(missing)}. Run "forecourt types".${otherwise}`);
  }
  const extra = entriesNotCovered(written, found, env);
  if (extra.length === 0) return [];
  if (isMain) return finding(`out of date for ${listed(extra)}. Run "forecourt types".`);
  const advice = `Run "forecourt types", unless ${mainEnvironment} has that.`;
  return finding(`declares more than ${env} has for ${listed(extra)}. ${advice}`);
}
