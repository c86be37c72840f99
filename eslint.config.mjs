import { readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Imports run one way. Each folder of the transformer may import only from those before it. */
const layers = ['diagnostics', 'ir', 'model', 'lower', 'optimise', 'dialects', 'analysis', 'emit', 'preview', 'hosts'];

const hostCompiler = {
  regex: '^typescript(-7/.*)?$',
  allowTypeImports: true,
  message: 'The host passes the TypeScript instance in. Import only its types.',
};

const restrict = (files, ...patterns) => ({
  files,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});

const above = (folders) => ({ regex: `^(\\.\\./)+(${folders.join('|')})/`, message: 'Imports run one way.' });

const DIALECT_NAME = {
  selector: 'Literal[value=/^(pg|mysql|sqlite|PostgreSQL|MySQL|SQLite)$/]',
  message: 'Only dialects/ knows which databases there are. Ask the dialect for what you need.',
};

const DRIZZLE_INTERNAL = {
  selector: [
    'MemberExpression[property.name=/^(queryChunks|usedTables|resultKind|keyAsName|shouldInlineParams|isSelectionField|_)$/]',
    'Literal[value=/^drizzle:/]',
    'ImportSpecifier[imported.name="entityKind"]',
    // What a subclass of SQL is tempted to do. For a decoder there is mapWith().
    'AssignmentExpression[left.property.name="decoder"]',
    ':matches(PropertyDefinition, MethodDefinition)[key.name=/^(decoder|mapToDriverValue|toQuery)$/]',
    'NewExpression[callee.property.name="Aliased"]',
    'Property[key.name="constructor"][value.name="SQL"]',
  ].join(', '),
  message: "Drizzle's internals are used only in runtime/drizzle/.",
};

const SHAPE_BITS = {
  selector: 'BinaryExpression[operator="&"]:matches([left.name="shape"], [left.property.name="shape"])',
  message: 'Use mayBe, only, except or fitsIn from runtime/shape.ts.',
};

const CHECKER = {
  selector:
    'Identifier[name="checker"], MemberExpression[property.name=/^(getTypeChecker|getPropert(y|ies)|get(Call|Construct)Signatures|get(Number|String)IndexType|getSymbol|getBaseTypes|getReturnType|getNonNullableType|is(Union|Intersection)|valueDeclaration|aliasSymbol)$/]',
  message: 'Questions to the type checker belong in transformer/model/.',
};

const forbid = (files, ...rules) => ({ files, rules: { 'no-restricted-syntax': ['error', ...rules] } });

const sourceAt = (file, specifier) => resolve(dirname(file), specifier.replace(/\.([cm]?)js$/, '.$1ts'));

/** The files that each file imports values from. An entry holds until its file changes, as it does under an editor. */
const valueImports = new Map();

function valueImportsOf(file) {
  const changed = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (changed === undefined) return [];
  if (valueImports.get(file)?.changed !== changed) {
    const found = readFileSync(file, 'utf8').matchAll(/^(?:import|export) (?!type )(?:[^;']*? from )?'(\.[^']+)';/gm);
    valueImports.set(file, { changed, files: [...found].map(([, specifier]) => sourceAt(file, specifier)) });
  }
  return valueImports.get(file).files;
}

/** The files by which `from` comes to import `target`, if it does. */
function importChain(from, target, seen) {
  if (from === target) return [from];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of valueImportsOf(from)) {
    const chain = importChain(next, target, seen);
    if (chain) return [from, ...chain];
  }
  return undefined;
}

/** No file may come to import itself. `import type` is erased, so it does not count. */
const noImportCycle = {
  create(context) {
    const seen = new Set();
    function check({ source, importKind, exportKind }) {
      if (!source?.value.startsWith('.') || importKind === 'type' || exportKind === 'type') return;
      const chain = importChain(sourceAt(context.filename, source.value), context.filename, seen);
      if (!chain) return;
      const names = [context.filename, ...chain].map((file) => relative(context.cwd, file));
      context.report({
        node: source,
        message: `Import cycle: ${names.join(' → ')}. Move what they share to a file of its own.`,
      });
    }
    return { ImportDeclaration: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
  },
};

export default defineConfig(
  { ignores: ['**/dist/', '**/.tmp/', '**/node_modules/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['{runtime,transformer,language-service,cli,library,editors}/**/*.{ts,mts,cts}'],
    plugins: { local: { rules: { 'no-import-cycle': noImportCycle } } },
    rules: {
      'local/no-import-cycle': 'error',
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/consistent-type-imports': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  // Pinned output of the transformer, whose builders take their parameters by position.
  {
    files: ['fixtures/formats/*/*.js'],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^\\$' }] },
  },
  forbid(
    ['{runtime,transformer,language-service,cli,library}/**'],
    DIALECT_NAME,
    DRIZZLE_INTERNAL,
    SHAPE_BITS,
    CHECKER,
  ),
  forbid(
    ['transformer/model/**', 'transformer/hosts/native/{ask-ahead,checker,program}.ts'],
    DIALECT_NAME,
    DRIZZLE_INTERNAL,
    SHAPE_BITS,
  ),
  forbid(['*/dialects/**'], DRIZZLE_INTERNAL, SHAPE_BITS, CHECKER),
  forbid(['runtime/drizzle/*.ts', 'runtime/shape.ts'], DIALECT_NAME),
  restrict(
    ['runtime/**'],
    { regex: '^(?!\\.|drizzle-orm$)', message: 'The runtime imports only drizzle-orm.' },
    above(['transformer', 'language-service', 'cli']),
  ),
  layers.map((layer, index) =>
    restrict([`transformer/${layer}/**`], hostCompiler, above([...layers.slice(index + 1), 'language-service', 'cli'])),
  ),
  restrict(['language-service/**'], hostCompiler, above(['cli'])),
  restrict(['cli/**'], hostCompiler, {
    ...above(['language-service']),
    regex: '^\\.\\./language-service/(?!lsp/server)',
  }),
);
