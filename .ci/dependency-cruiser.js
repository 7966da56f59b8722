// The import rules, for `npm run lint:imports`.

/** A plugin's folder, which rules refer to as $1. */
const plugin = '^(plugins/(?!kit/)[^/]+/[^/]+/)';
const pluginEntry = '^plugins/[^/]+/[^/]+/index\\.ts$';
const packageEntry = '^plugins/index\\.ts$';
const entries = '^(kernel|views|helpers|plugins/kit)/index\\.ts$';
const annotations = '^plugins/[^/]+/[^/]+/annotation\\.ts$';
/** These put an application together or drive one, so they use other plugins as an application would. */
const assemblers = '^plugins/(application|tools/console|tools/testing)/';
/** A plugin's commands that work with the plugin off or with no boot. Only the command line loads such a file. */
const commandEntry = '^plugins/[^/]+/[^/]+/commands\\.ts$';
const commandList = '^plugins/tools/console/built-in\\.ts$';
const publicEntries = [packageEntry, entries, pluginEntry, annotations];
const atRunTime = { dependencyTypesNot: ['type-only', 'type-import'] };

const rules = {
  'no-run-time-cycle': { from: {}, to: { circular: true, viaOnly: atRunTime } },
  'no-type-cycle': { from: { pathNot: '^kernel/' }, to: { circular: true } },
  'kernel-cycles-pass-through-its-entry': {
    from: { path: '^kernel/' },
    to: { circular: true, viaOnly: { pathNot: '^kernel/index\\.ts$' } },
  },

  'kernel-imports-no-higher-layer': { from: { path: '^kernel/' }, to: { path: '^(views|helpers|plugins)/' } },
  'views-import-no-higher-layer': { from: { path: '^views/' }, to: { path: '^(helpers|plugins)/' } },
  'helpers-import-no-plugin': { from: { path: '^helpers/' }, to: { path: '^plugins/' } },

  'kernel-only-by-its-entry': { from: { pathNot: '^kernel/' }, to: { path: '^kernel/', pathNot: entries } },
  'serving-only-from-the-kernel-entry': {
    from: { path: '^kernel/', pathNot: '^kernel/(index\\.ts$|serving/)' },
    to: { path: '^kernel/serving/' },
  },
  'no-sockets-or-streams-in-the-core': {
    from: { path: '^kernel/[^/]+$' },
    to: { dependencyTypes: ['core'], path: '^(node:)?(http[s2]?|net|stream)(/|$)' },
  },

  'plugins-use-public-entries': {
    from: { path: '^plugins/' },
    to: { path: '^(views|helpers)/', pathNot: entries },
  },
  'kit-imports-no-plugin': { from: { path: '^plugins/kit/' }, to: { path: '^plugins/(?!kit/)' } },
  'other-plugins-only-by-their-entries': {
    from: { path: plugin, pathNot: assemblers },
    to: { path: '^plugins/', pathNot: ['^$1', ...publicEntries] },
  },
  'only-types-from-other-plugins': {
    from: { path: plugin, pathNot: assemblers },
    to: { path: pluginEntry, pathNot: '^$1', ...atRunTime },
  },
  'assemblers-use-other-plugins-by-their-entries': {
    from: { path: '^(plugins/(?:application|tools/console|tools/testing)/)' },
    to: { path: '^plugins/', pathNot: ['^$1', ...publicEntries, commandEntry, '^plugins/standard\\.ts$'] },
  },
  // The command line, the test kit and a plugin's commands are tools. They may import `forecourt` itself, as anybody's
  // tool would, so long as that makes no cycle.
  'only-tools-run-the-package-entry': {
    from: { path: '^plugins/', pathNot: ['^plugins/tools/(console|testing)/', commandEntry] },
    to: { path: packageEntry, ...atRunTime },
  },
  'command-entries-only-from-the-command-list': { from: { pathNot: commandList }, to: { path: commandEntry } },

  'liquidjs-only-in-views-liquid': {
    from: { pathNot: '^views/liquid/' },
    to: { path: 'node_modules/liquidjs/', ...atRunTime },
  },
  'imports-resolve': { from: {}, to: { couldNotResolve: true } },
};

export default {
  forbidden: Object.entries(rules).map(([name, rule]) => ({ name, severity: 'error', ...rule })),
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default', 'types'] },
  },
};
