import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { App } from '../../../../kernel/index.js';
import type { Page } from '../../../pages/navigation/index.js';
import { optionalService } from '../../../kit/index.js';
import type { Finding } from '../command.js';

/** The arguments of each question that the application's code asks the ACL, as they are written. */
function aclCallsIn(root: string | undefined): string[] {
  const entries = root === undefined ? [] : readdirSync(root, { recursive: true, withFileTypes: true });
  const sources = entries.filter(
    (it) => it.isFile() && /\.m?[jt]s$/.test(it.name) && !it.parentPath.slice(root?.length).includes('node_modules'),
  );
  const asking = /\.(?:can|isAllowed)\(([^)]*)|access\s*\.require\(([^)]*)/g;
  return sources.flatMap((it) =>
    [...readFileSync(join(it.parentPath, it.name), 'utf8').matchAll(asking)].map((match) => match[1] ?? match[2] ?? ''),
  );
}

const flattened = (pages: readonly Page[]): Page[] => pages.flatMap((page) => [page, ...flattened(page.pages ?? [])]);

/** A rule that leads to no action is still in order if a menu or some code asks about what it names. */
export function* checkAcl(app: App, root: string | undefined): Generator<Finding> {
  const { acl, aclAudit } = app.services;
  const strays = aclAudit.strayRules();
  const questions = strays.length > 0 ? aclCallsIn(root) : [];
  const quoted = questions.flatMap((text) => [...text.matchAll(/(['"`])(.*?)\1/g)].map((match) => match[2]));
  const inMenus = flattened(optionalService(app, 'navigation')?.pages ?? []).flatMap(({ resource, privilege }) => [
    resource,
    privilege,
  ]);
  const asked = new Set([...quoted, ...inMenus]);
  const isAskedAbout = (resource: string): boolean =>
    [...asked].some(
      (it) => it === resource || (it !== undefined && acl.hasResource(it) && acl.inheritsResource(it, resource)),
    );
  const hasComputedQuestions = questions.some((text) => !/['"`]/.test(text));

  const messages = new Set<string>();
  for (const { resource, privilege, risk, message } of strays) {
    const isUsed = privilege === null ? resource === null || isAskedAbout(resource) : asked.has(privilege);
    if ((isUsed && risk !== 'open') || messages.has(message)) continue;
    messages.add(message);
    yield { level: risk === 'none' && hasComputedQuestions ? 'note' : 'problem', kind: 'acl', message };
  }
}
