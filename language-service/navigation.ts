import type ts from 'typescript';
import type { TypeSymbol } from '../transformer/model/compiler.js';
import { declarationsOf } from '../transformer/model/types.js';
import { namedMembersIn } from './named-members.js';
import { nodeAt, type Request, spanOf } from './request.js';

/**
 * TypeScript itself follows a name between the instance and the SQL side, because `Expressions<M>` maps the class's own
 * members. What it cannot follow is a member named by a string, as in `@synonym('length')`.
 */

const inQuotes = (node: ts.Node): ts.TextSpan => ({ start: node.getStart() + 1, length: node.getWidth() - 2 });

const placeOf = ({ fileName, textSpan }: ts.DocumentSpan): string => `${fileName}:${textSpan.start}`;

function nameSpans({ ts }: Request, symbol: TypeSymbol): ts.DocumentSpan[] {
  return declarationsOf(symbol).map((declaration) => {
    const name = ts.getNameOfDeclaration(declaration) ?? declaration;
    const textSpan = ts.isStringLiteralLike(name) ? inQuotes(name) : spanOf(name);
    return { fileName: declaration.getSourceFile().fileName, textSpan };
  });
}

export function definitionAt(request: Request, position: number): ts.DefinitionInfoAndBoundSpan | undefined {
  const { ts, file } = request;
  const at = nodeAt(request, position);
  const named = ts.isStringLiteralLike(at) && namedMembersIn(request, file).find(({ node }) => node === at);
  if (!named) return undefined;
  const definitions = nameSpans(request, named.symbol).map((span) => ({
    ...span,
    name: named.symbol.name,
    kind: 'property' as ts.ScriptElementKind,
    containerName: '',
    containerKind: 'class' as ts.ScriptElementKind,
  }));
  return definitions.length > 0 ? { textSpan: inQuotes(at), definitions } : undefined;
}

/** The strings that name a member declared at one of these places, unless they are among the places already. */
export function namesOfRenamed(request: Request, found: readonly ts.DocumentSpan[]): ts.DocumentSpan[] {
  const { program } = request;
  const places = new Set(found.map(placeOf));
  const textAt = ({ fileName, textSpan: { start, length } }: ts.DocumentSpan): string | undefined =>
    program.getSourceFile(fileName)?.text.slice(start, start + length);
  const name = found.length > 0 ? textAt(found[0]) : undefined;
  if (!name) return [];
  const quoted = [`'${name}'`, `"${name}"`, `\`${name}\``];
  return program
    .getSourceFiles()
    .filter((file) => !file.isDeclarationFile && quoted.some((text) => file.text.includes(text)))
    .flatMap((file) => {
      request.checkCancelled();
      return namedMembersIn(request, file)
        .filter(({ symbol }) => nameSpans(request, symbol).some((span) => places.has(placeOf(span))))
        .map(({ node }) => ({ fileName: file.fileName, textSpan: inQuotes(node) }));
    })
    .filter((span) => !places.has(placeOf(span)));
}

export function withNamedReferences(request: Request, given: ts.ReferencedSymbol[]): ts.ReferencedSymbol[] {
  const named = namesOfRenamed(
    request,
    given.flatMap(({ references }) => references),
  ).map((span) => ({ ...span, isWriteAccess: false }));
  return given.map((symbol, i) => (i === 0 ? { ...symbol, references: [...symbol.references, ...named] } : symbol));
}
