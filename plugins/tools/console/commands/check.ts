import type { App } from '../../../../kernel/index.js';
import { bootWarningsOf, formatTable, optionalService, requireService } from '../../../kit/index.js';
import { checkAcl } from '../check/acl.js';
import { checkEscaping } from '../check/escaping.js';
import { type ParsedTemplate, parseTemplates } from '../check/parse-templates.js';
import { checkRoutes } from '../check/routes.js';
import { checkScripts } from '../check/scripts.js';
import type { Command, Finding } from '../command.js';
import type { Project } from '../project.js';

const counted = (count: number, word: string): string => `${count || 'no'} ${word}${count === 1 ? '' : 's'}`;

/** A name that is nearly a known one is a misspelling, unless PHP reads the same config and may know that name. */
function findingOf(message: string, app: App): Finding {
  const isMisspelt = /\bDid you mean "/.test(message) && !app.plugins.has('legacy');
  return { level: isMisspelt ? 'problem' : 'note', kind: 'config', message };
}

async function checkTemplates(
  app: App,
  templates: readonly ParsedTemplate[],
  { location }: Project,
): Promise<Finding[]> {
  const { gatherFacts } = await import('../check/gather-facts.js');
  const { TemplateChecker } = await import('../check/template-checker.js');
  return new TemplateChecker(location).check(await gatherFacts(app, templates));
}

/** A check of a plugin that runs even while that plugin is off. */
type ProjectCheck = (app: App, project: Project) => Promise<Finding[]>;

export const checkCommand = (projectChecks: readonly ProjectCheck[]): Command<Project> => ({
  description: 'find misspelt options and broken routes, templates and ACL rules before they are deployed',
  reports: true,
  async run(_, project) {
    const logged: string[] = [];
    const app = await project.bootUnlogged((message) => logged.push(message));
    const warnings = new Set([...logged, ...bootWarningsOf(app).end()]);
    const findings = [...warnings].map((message) => findingOf(message, app));
    requireService(app, 'dispatcher');
    if (optionalService(app, 'router')) for await (const finding of checkRoutes(app)) findings.push(finding);
    const templates = optionalService(app, 'views') && (await parseTemplates(app));
    if (templates) findings.push(...(await checkTemplates(app, templates, project)));
    if (optionalService(app, 'aclAudit')) findings.push(...checkAcl(app, (await project.options()).root));
    if (templates) findings.push(...(await checkEscaping(app, templates)));
    if (optionalService(app, 'viewRendererSettings')) findings.push(...checkScripts(app));
    for (const check of projectChecks) findings.push(...(await check(app, project)));
    for (const check of optionalService(app, 'consoleCommands')?.checks ?? [])
      findings.push(...(await check(app.services)));

    // A plugin's misspelt level must not let the check pass.
    const problems = findings.filter((it) => it.level !== 'note');
    const notes = findings.filter((it) => it.level === 'note');
    const rows = [...problems, ...notes].flatMap(({ level, message }) =>
      String(message)
        .split('\n')
        .map((line, at) => [at === 0 ? level : '', line]),
    );
    const lines = formatTable(rows);
    const summary = `Found ${counted(problems.length, 'problem')} and ${counted(notes.length, 'note')}.`;
    return {
      data: findings,
      text: [lines, summary].filter(Boolean).join('\n\n'),
      exitCode: problems.length > 0 ? 1 : 0,
    };
  },
});
