import type ts from 'typescript';
import type { PluginOptions } from '../transformer/diagnostics/suppression.js';
import type { Context } from '../transformer/model/context.js';

/** One question from the editor about one file. */
export interface Request extends Context {
  readonly file: ts.SourceFile;
  readonly options: PluginOptions;
  /** Throws if the editor no longer wants the answer. */
  checkCancelled(): void;
}

/** The innermost node at a position. A caret just after a name counts as on it. */
export function nodeAt({ ts, file }: Request, position: number): ts.Node {
  let node: ts.Node = file;
  const holds = (child: ts.Node): ts.Node | undefined =>
    child.pos <= position && position <= child.end && child.getStart(file) <= position ? child : undefined;
  for (let child = ts.forEachChild(node, holds); child; child = ts.forEachChild(node, holds)) node = child;
  return node;
}

export const spanOf = (node: ts.Node): ts.TextSpan => ({ start: node.getStart(), length: node.getWidth() });
