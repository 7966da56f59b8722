import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const layers = ['kernel', 'views', 'helpers', 'plugins'];

export default defineConfig(
  // A released application is never edited, so later rules cannot apply to it.
  { ignores: ['dist', 'coverage', 'spec/released', '.site/{dist,pages}', '.site/.vitepress/{cache,.temp}'] },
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
);
