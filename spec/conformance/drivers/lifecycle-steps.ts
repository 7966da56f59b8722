import { NotFoundError } from 'forecourt';

export const spell = ({ module, controller, action }) => `${module}/${controller}/${action}`;

const destination = ({ module, controller, action, params }) => ({ module, controller, action, params });

/** With the view renderer off, its settings have nothing to act on. */
const renderer = ({ helpers }) => ('viewRenderer' in helpers ? helpers.viewRenderer : {});

/** Each step as a call of the public API. `run` is the case's record; `controller` is set in controllers. */
const steps = {
  write: ({ text, segment }, { response }) => response.write(text, segment),
  append: ({ text, segment }, { response }) => response.append(text, segment),
  prepend: ({ text, segment }, { response }) => response.prepend(text, segment),
  clearBody: (_, { response }) => response.clearBody(),
  status: ({ code }, { response }) => (response.status = code),
  header: ({ name, value, replace }, { response }) => response[replace ? 'setHeader' : 'appendHeader'](name, value),
  setParam: ({ name, value }, { request }) => request.setParam(name, value),
  echoParam: ({ name }, { request, response }) => response.write(`(${name}=${request.getParam(name) ?? '~'})`),
  assign: ({ name, value }, { view }) => view.assign(name, value),
  forward: (step, { request }) => request.forward(destination(step)),
  rewrite: (step, { request }) => request.rewrite(destination(step)),
  push: (step, { actionStack }) => actionStack.push(destination(step), { late: step.late }),
  noRender: (_, exchange) => (renderer(exchange).noRender = true),
  setScript: ({ action }, exchange) => (renderer(exchange).script = action),
  setSegment: ({ segment }, exchange) => (renderer(exchange).segment = segment),
  render: ({ action, segment, noController }, _, __, controller) =>
    controller.render({ action, segment, noController }),
  setLayout: ({ name }, { layout }) => (layout.name = name),
  disableLayout: (_, { layout }) => (layout.enabled = false),
  throw({ message, notFound }, _, run) {
    const error = notFound ? new NotFoundError(message) : new Error(message);
    run.thrown.add(error);
    throw error;
  },
  redirect({ url, code }, { helpers }, run) {
    run.trace.push('redirect');
    run.redirected = true;
    helpers.redirector.gotoUrl(url, { status: code, external: true });
  },
  recordError(_, { error }, run) {
    run.error = error ? { type: error.type } : null;
    if (error && !run.hideNames) run.error.request = spell(error.request);
    if (error && run.thrown.has(error.exception)) run.error.message = error.exception.message;
  },
};

/** Notes the hook or action in the trace, then takes its steps. */
export async function play(label, list, exchange, run, controller?) {
  const { request } = exchange;
  run.trace.push(run.hideNames || label.endsWith('.routeStartup') ? label : `${label} @${spell(request)}`);
  for (const step of list) {
    const applies = Object.entries(step.when ?? {}).every(([part, name]) => request[part] === name);
    if (applies) await steps[step.do](step, exchange, run, controller);
  }
}
