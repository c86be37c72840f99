import type ts from 'typescript';
import type * as Ast from 'typescript-7/ast';
import type { Native } from './api.js';

/**
 * The syntax trees of 7 have the shapes of 6's, under types of their own. These are the only places where one is taken for
 * the other, and the tests compare what the analysis makes of both.
 */

export const toNative = <N extends Ast.Node = Ast.Node>(node: ts.Node): N => node as unknown as N;

/** The text of a string or a template's part, read from its source. */
export function textOfLiteral({ ast }: Native, source: string): string {
  const scanner = ast.createScanner(false, ast.LanguageVariant.Standard, source.replace(/^}/, '`'));
  scanner.scan();
  return scanner.getTokenValue();
}

const mended = new WeakSet<Ast.SourceFile>();

/** 7.1 drops a U+FEFF from the start of a literal's text, so in a file that may have one the literals are read again. */
function mend(native: Native, file: Ast.SourceFile): void {
  const { ast } = native;
  mended.add(file);
  if (!/\\u\{?0*feff|\ufeff/i.test(file.text)) return;
  const visit = (node: Ast.Node): void => {
    const isText = ast.isStringLiteralLikeNode(node) || ast.isTemplateLiteralToken(node);
    if (isText && !ast.isJsxAttribute(node.parent))
      Object.defineProperty(node, 'text', { value: textOfLiteral(native, node.getText()), configurable: true });
    node.forEachChild(visit);
  };
  visit(file);
}

export function fromNative<N extends ts.Node>(native: Native, node: Ast.Node): N {
  const file = node.getSourceFile();
  if (!mended.has(file)) mend(native, file);
  return node as unknown as N;
}
