import { createKernel } from 'forecourt/kernel';
import { view } from 'forecourt/plugins/view';
import { Context, Expression, Output, tags } from 'liquidjs';

/** Tells whether liquidjs's interpreter had any node, expression or variable to work on during `work`. */
export async function interprets(work) {
  const methods = [
    ...[Output, ...Object.values(tags)].map((it) => [it, 'render']),
    [Expression, 'evaluate'],
    [Context, '_get'],
  ];
  let isUsed = false;
  const restorers = methods
    .filter(([Class]) => Class !== tags.raw)
    .map(([{ prototype }, name]) => {
      const original = prototype[name];
      prototype[name] = function (...args) {
        isUsed = true;
        return original.apply(this, args);
      };
      return () => (prototype[name] = original);
    });
  await work().finally(() => restorers.forEach((restore) => restore()));
  return isUsed;
}

/** Gives a function that renders a template compiled and interpreted, each to `{ output }` or `{ error }`. */
export async function bothWays(options = {}) {
  const apps = await Promise.all(
    [true, false].map((compile) => createKernel({ plugins: [view({ ...options, compile })] })),
  );
  let count = 0;
  return async (templates, variables) => {
    // A module of its own, so that no partial of one template is seen by another.
    const module = `m${++count}`;
    const outcomes = [];
    let isWhollyCompiled;
    for (const { services } of apps) {
      services.views.addScripts(templates, { module });
      const render = () =>
        services.views.render({ script: 'main', variables: variables() }, { module }).then(
          (output) => outcomes.push({ output }),
          (error) => outcomes.push({ error: error.message }),
        );
      const isInterpreted = await interprets(render);
      isWhollyCompiled ??= !isInterpreted;
    }
    return { compiled: outcomes[0], interpreted: outcomes[1], isWhollyCompiled };
  };
}
