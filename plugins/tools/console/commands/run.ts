import { asValue } from 'awilix';
import { ForecourtError } from '../../../../kernel/index.js';
import { escapeControls, redactText, withoutQueryValues } from '../../../kit/index.js';
import type { Command } from '../command.js';
import { sendRequest } from '../send-request.js';
import type { Project } from '../project.js';
import { requestFrom, requestOptions } from '../request-arguments.js';

function identityFrom(json: string): object {
  try {
    const identity: unknown = JSON.parse(json);
    if (typeof identity === 'object' && identity && !Array.isArray(identity)) return identity;
  } catch {
    // Refused below.
  }
  throw new ForecourtError('ARGUMENT_INVALID', `--as takes an identity in JSON. Write --as '{"role":"admin"}'.`);
}

export const run: Command<Project> = {
  description: 'dispatch one action, and print the body of its answer',
  arguments: '<url> [name=value...]',
  options: { ...requestOptions, '--as <identity>': 'act as this identity, given in JSON' },
  reports: true,
  async run(input, project) {
    const request = requestFrom(input);
    const identity = typeof input.options.as === 'string' && identityFrom(input.options.as);
    const identitySource = identity && asValue({ identify: () => Promise.resolve(identity as never) });
    const app = await project.bootQuietly((options) =>
      identitySource ? { ...options, services: { ...options.services, identitySource } } : options,
    );
    const errors: Error[] = [];
    const { status, headers, body, bytes } = await sendRequest(app, request, {
      // No visitor is waiting, and a job may take hours.
      routeStartup: (exchange) => ('liftDeadline' in exchange ? exchange.liftDeadline() : undefined),
      error: ({ error }) => errors.push(error),
    });
    if (status >= 300) console.error(`The answer is ${status}${headers.location ? `, to ${headers.location}` : ''}.`);
    // The page hides the reason, and the log may be a file.
    if (status >= 500 && errors[0]) console.error(escapeControls(redactText(withoutQueryValues(errors[0]).message)));
    if (!input.options.json) await project.print(bytes);
    return { data: { status, headers, body }, exitCode: status < 400 ? 0 : 1 };
  },
};
