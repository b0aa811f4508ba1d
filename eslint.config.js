import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** The folders of src/ that each folder may import. */
const mayImport = {
  dsl: [],
  linalg: [],
  problem: ['linalg'],
  data: ['linalg'],
  compiler: ['dsl', 'problem', 'linalg'],
  oracle: ['linalg'],
  backends: ['problem', 'oracle', 'linalg'],
  formats: ['problem'],
  certificate: ['data'],
};
for (const folder of ['analysis', 'cluster', 'cli']) mayImport[folder] = Object.keys(mayImport);

const importDirections = Object.entries(mayImport).map(([folder, allowed]) => {
  const forbidden = Object.keys(mayImport).filter((other) => other !== folder && !allowed.includes(other));
  const targets = [...forbidden.map((other) => `${other}\\/`), 'index\\.js$'].join('|');
  const selector = `:matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration)[source.value=/^(\\.\\.\\/)+(${targets})/]`;
  const message = `src/${folder} may import only: ${allowed.join(', ') || 'itself'}. See docs/architecture.md.`;
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-syntax': ['error', { selector, message }] } };
});

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['src/**/*.ts'],
    ignores: ['src/linalg/assembly/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  importDirections,
);
