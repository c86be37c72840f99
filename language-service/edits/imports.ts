import type ts from 'typescript';
import type { Context } from '../../transformer/model/context.js';
import { importsIt, isTaken } from '../../transformer/model/types.js';
import { type Edit, insert } from './edit.js';

/** How to write an exported name at some place, and the edits that make it known there. */
export interface Imported {
  readonly text: string;
  readonly edits: readonly Edit[];
}

/** Each name that generated code needs: its package, and a property by which its value is known through re-exports. */
const EXPORTS = {
  optional: { from: 'drizzle-hybrid', mark: 'call', spare: 'optionalSide' },
  hybrid: { from: 'drizzle-hybrid', mark: '$decorator', spare: 'drizzleHybrid' },
  sql: { from: 'drizzle-orm', mark: 'identifier', spare: 'drizzleSql' },
};

type Name = keyof typeof EXPORTS;

function valueImports({ ts }: Context, file: ts.SourceFile): ts.ImportDeclaration[] {
  return file.statements.filter(ts.isImportDeclaration).filter(({ importClause }) => !importClause?.isTypeOnly);
}

function alreadyImported(context: Context, name: Name, at: ts.Node): string | undefined {
  const isWanted = (local: ts.Identifier): boolean => importsIt(context, local, at, { name, mark: EXPORTS[name].mark });
  for (const { importClause } of valueImports(context, at.getSourceFile())) {
    const bindings = importClause?.namedBindings;
    if (bindings && context.ts.isNamedImports(bindings)) {
      const found = bindings.elements.find((element) => !element.isTypeOnly && isWanted(element.name));
      if (found) return found.name.text;
    } else if (bindings && isWanted(bindings.name)) return `${bindings.name.text}.${name}`;
  }
  return undefined;
}

function addImport(context: Context, file: ts.SourceFile, from: string, specifier: string): Edit {
  const { ts } = context;
  for (const { moduleSpecifier, importClause } of valueImports(context, file)) {
    const bindings = importClause?.namedBindings;
    const last = bindings && ts.isNamedImports(bindings) ? bindings.elements.at(-1) : undefined;
    if (last && ts.isStringLiteral(moduleSpecifier) && moduleSpecifier.text === from)
      return insert(file, last.end, `, ${specifier}`);
  }
  const last = file.statements.filter(ts.isImportDeclaration).at(-1);
  const quote = last?.moduleSpecifier.getText()[0] ?? "'";
  const semicolon = !last || last.getText().endsWith(';') ? ';' : '';
  const statement = `import { ${specifier} } from ${quote}${from}${quote}${semicolon}`;
  if (!last) return insert(file, file.statements[0].getStart(file, true), `${statement}\n\n`);
  const comment = ts.getTrailingCommentRanges(file.text, last.end)?.at(-1);
  return insert(file, comment?.end ?? last.end, `\n${statement}`);
}

export function imported(context: Context, name: Name, at: ts.Node): Imported {
  const known = alreadyImported(context, name, at);
  if (known) return { text: known, edits: [] };
  const { from, spare } = EXPORTS[name];
  let text: string = isTaken(context, name, at) ? spare : name;
  while (isTaken(context, text, at)) text += '_';
  return { text, edits: [addImport(context, at.getSourceFile(), from, text === name ? name : `${name} as ${text}`)] };
}
