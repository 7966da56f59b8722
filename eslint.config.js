import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const layers = ['kernel', 'views', 'helpers', 'plugins'];
const composers = [
  'plugins/standard.ts',
  'plugins/index.ts',
  'plugins/bootstrap/**',
  'plugins/console/**',
  'plugins/testing/**',
];

const kernelEntryOnly = { regex: '/kernel/(?!index\\.js$)', message: 'Use only what forecourt/kernel exports.' };
const otherPlugins = {
  regex: '^\\.\\./[a-z-]+/(?!annotation\\.js$)',
  allowTypeImports: true,
  message: 'Plugins meet through services and events. Import only types and annotations from one another.',
};

function restrictImports(files, patterns, ignores = []) {
  return { files, ignores, rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } };
}

function layerRule(layer, level) {
  const upward = layers.slice(level + 1).map((above) => ({
    regex: `^(\\.\\./)+${above}/`,
    message: 'Imports run one way: plugins, helpers, views, kernel.',
  }));
  return restrictImports([`${layer}/**`], [...upward, kernelEntryOnly]);
}

export default defineConfig(
  // A released application is never edited, so later rules cannot apply to it.
  { ignores: ['dist', 'coverage', 'spec/released'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  { files: ['examples/*/public/**'], languageOptions: { globals: globals.browser } },
  {
    files: [...layers.map((layer) => `${layer}/**/*.ts`), 'examples/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      // Empty interfaces are what plugins merge into.
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'always' }],
    },
  },
  {
    files: layers.map((layer) => `${layer}/**/*.ts`),
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  layers.map(layerRule),
  restrictImports(['plugins/*/**'], [otherPlugins, kernelEntryOnly], composers),
);
