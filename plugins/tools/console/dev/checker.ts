import { constants, setPriority } from 'node:os';
import type { App } from '../../../../kernel/index.js';
import { optionalService } from '../../../kit/index.js';
import type { TemplateFacts } from '../check/facts.js';
import { parseTemplates } from '../check/parse-templates.js';
import type { Finding } from '../command.js';
import { exitWithParent } from '../exit-with-parent.js';
import type { Project } from '../project.js';
import { untilExit } from './address.js';

export interface CheckRequest {
  /** From `encodedFactsOf`. */
  readonly facts: string;
  readonly changedFiles: readonly string[];
}

export type CheckResult = { readonly findings: readonly Finding[] } | { readonly error: string };

/** The variable that holds the parent's process id. */
export const checkerVariable = 'FORECOURT_DEV_CHECKER';

export const isChecker = (): boolean => process.send !== undefined && checkerVariable in process.env;

/** Describes the application for the checker, if it has templates. The parent passes the text on unread. */
export async function encodedFactsOf(app: App): Promise<string | undefined> {
  if (!optionalService(app, 'views') || !optionalService(app, 'dispatcher')) return undefined;
  const { gatherFacts } = await import('../check/gather-facts.js');
  return JSON.stringify(await gatherFacts(app, await parseTemplates(app)));
}

/** Answers the parent's check requests. This process never loads the application. */
export function serveAsChecker({ location }: Project): Promise<never> {
  exitWithParent(Number(process.env[checkerVariable]), 0);
  // Ctrl-C reaches every process of the terminal. The parent ends this one, and so does not take it for a crash.
  process.on('SIGINT', () => {});
  try {
    setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // It only lets a restart go first.
  }
  const loading = import('../check/template-checker.js').then(({ TemplateChecker }) => new TemplateChecker(location));
  const check = async ({ facts, changedFiles }: CheckRequest): Promise<CheckResult> => {
    try {
      return { findings: (await loading).check(JSON.parse(facts) as TemplateFacts, changedFiles) };
    } catch (error) {
      return { error: String(error) };
    }
  };
  process.on('message', (request: CheckRequest) => void check(request).then((it) => process.send?.(it)));
  return untilExit();
}
