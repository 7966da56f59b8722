import type { Name } from './names.js';

export function controllerSource(className: string, actions: readonly Name[]): string {
  const methods = actions.map(
    ({ camel, pascal }) => `  ${camel}Action() {
    return { heading: '${className}: ${pascal}' };
  }`,
  );
  return `import { Controller } from 'forecourt';

export default class ${className}Controller extends Controller {
${methods.join('\n\n')}
}
`;
}

export const scriptSource = `{% head_title heading %}
<h1>{{ heading }}</h1>
`;

export function pluginSource({ camel }: Name, isTyped: boolean): string {
  return `import { definePlugin${isTyped ? ', type Hooks' : ''} } from 'forecourt';

export default definePlugin({
  name: '${camel}',
  hooks: ()${isTyped ? ': Hooks' : ''} => ({
    preDispatch({ request, services }) {
      services.log.debug(request.names, '${camel} saw a request');
    },
  }),
});
`;
}

function helperSource(
  base: string,
  merged: string,
  { camel, pascal }: Name,
  isTyped: boolean,
  usage: string,
  body: string,
): string {
  const declaration = `
declare module 'forecourt/kernel' {
  interface ${merged} {
    ${camel}: Callable<${pascal}Helper>;
  }
}
`;
  return `import { ${base}${isTyped ? ', type Callable' : ''} } from 'forecourt';
${isTyped ? declaration : ''}
/** \`${usage}\` */
export default class ${pascal}Helper extends ${base} {
  direct(${isTyped ? 'name: string): string' : 'name)'} {
    return ${body};
  }
}
`;
}

export const actionHelperSource = (name: Name, isTyped: boolean): string =>
  helperSource(
    'ActionHelper',
    'Helpers',
    name,
    isTyped,
    `this.helpers.${name.camel}('id')`,
    "this.request.getParam(name) ?? ''",
  );

export const viewHelperSource = (name: Name, isTyped: boolean): string =>
  helperSource(
    'ViewHelper',
    'ViewHelpers',
    name,
    isTyped,
    `{{ 'Ada' | ${name.dashed.replaceAll('-', '_')} }}`,
    '`Hello, ${name}`',
  );
