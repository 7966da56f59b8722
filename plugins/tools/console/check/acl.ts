import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { App } from '../../../../kernel/index.js';
import type { Page } from '../../../pages/navigation/index.js';
import { optionalService } from '../../../kit/index.js';
import type { Finding } from '../command.js';

/** Returns the source text of the arguments of each ACL call in the application's code. */
function aclCallsIn(root: string | undefined): string[] {
  const entries = root === undefined ? [] : readdirSync(root, { recursive: true, withFileTypes: true });
  const sources = entries.filter(
    (it) => it.isFile() && /\.m?[jt]s$/.test(it.name) && !it.parentPath.slice(root?.length).includes('node_modules'),
  );
  const aclCall = /\.(?:can|isAllowed)\(([^)]*)|access\s*\.require\(([^)]*)/g;
  return sources.flatMap((it) =>
    [...readFileSync(join(it.parentPath, it.name), 'utf8').matchAll(aclCall)].map(
      (match) => match[1] ?? match[2] ?? '',
    ),
  );
}

const flattened = (pages: readonly Page[]): Page[] => pages.flatMap((page) => [page, ...flattened(page.pages ?? [])]);

/** Reports rules that match no action, unless a menu or an ACL call uses their resource or privilege. */
export function* checkAcl(app: App, root: string | undefined): Generator<Finding> {
  const { acl, aclAudit } = app.services;
  const strays = aclAudit.strayRules();
  const calls = strays.length > 0 ? aclCallsIn(root) : [];
  const quoted = calls.flatMap((text) => [...text.matchAll(/(['"`])(.*?)\1/g)].map((match) => match[2]));
  const inMenus = flattened(optionalService(app, 'navigation')?.pages ?? []).flatMap(({ resource, privilege }) => [
    resource,
    privilege,
  ]);
  const asked = new Set([...quoted, ...inMenus]);
  const isAskedAbout = (resource: string): boolean =>
    [...asked].some(
      (it) => it === resource || (it !== undefined && acl.hasResource(it) && acl.inheritsResource(it, resource)),
    );
  const hasComputedCalls = calls.some((text) => !/['"`]/.test(text));

  const messages = new Set<string>();
  for (const { resource, privilege, risk, message } of strays) {
    const isUsed = privilege === null ? resource === null || isAskedAbout(resource) : asked.has(privilege);
    if ((isUsed && risk !== 'open') || messages.has(message)) continue;
    messages.add(message);
    yield { level: risk === 'none' && hasComputedCalls ? 'note' : 'problem', kind: 'acl', message };
  }
}
