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
  selector:
    'MemberExpression[property.name=/^(queryChunks|usedTables|resultKind|keyAsName|shouldInlineParams|isSelectionField|_)$/], Literal[value=/^drizzle:/], ImportSpecifier[imported.name="entityKind"]',
  message: "Drizzle's internals are used only in runtime/drizzle-internals.ts.",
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

export default defineConfig(
  { ignores: ['**/dist/', '**/.tmp/', '**/node_modules/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['{runtime,transformer,language-service,cli,library,editors}/**/*.{ts,mts,cts}'],
    rules: {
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
  forbid(['runtime/drizzle-internals.ts', 'runtime/shape.ts'], DIALECT_NAME),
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
