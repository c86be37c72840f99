import type ts from 'typescript';
import { catalogue, type DiagnosticName } from './catalogue.js';

/** One error or warning, at the node that it is about. */
export interface Finding {
  readonly name: DiagnosticName;
  readonly node: ts.Node;
  readonly message: string;
  /** The member in whose body or declaration it was found. */
  readonly member?: ts.ClassElement;
  /** The declaration that it speaks of, such as the plain getter that a hybrid reads. */
  readonly related?: ts.Declaration;
  /** If `node` is in a function that the member calls: the call in the member that leads there. */
  readonly anchor?: ts.Node;
  /** What else is wrong with the same body. */
  readonly others?: readonly Finding[];
}

/** One call on the way from a member to the code that is refused. */
export interface Hop {
  readonly name: string;
  readonly call: ts.Node;
}

export interface Details {
  readonly fix?: string;
  readonly related?: ts.Declaration;
  readonly anchor?: ts.Node;
  /** Set if a library's file gave the cause, which then goes on from "uses the function". */
  readonly isOfLibrary?: boolean;
}

/** Stops the translation of a body. `cause` continues a sentence whose subject is the member. */
export class Refusal {
  /** The calls that lead to its node, outermost first. */
  trail?: readonly Hop[];
  /** What else is wrong with the same body. */
  others: readonly Refusal[] = [];

  constructor(
    readonly name: DiagnosticName,
    readonly node: ts.Node,
    readonly cause: string,
    readonly details: Details = {},
  ) {}
}

export function refuse(name: DiagnosticName, node: ts.Node, cause: string, details?: Details | string): never {
  throw new Refusal(name, node, cause, typeof details === 'string' ? { fix: details } : details);
}

export function finding(
  name: DiagnosticName,
  node: ts.Node,
  statement: string,
  details: Details & { member?: ts.ClassElement } = {},
): Finding {
  const { fix = catalogue[name].fix, related, member, anchor } = details;
  return { name, node, message: `${statement}. ${fix}`, related, member, anchor };
}

/** A refusal as a finding, with the way out that every body has. */
export function refused(
  { name, node, cause, details, trail = [] }: Refusal,
  subject: string,
  member: ts.ClassElement | undefined,
  escape: string | undefined,
): Finding {
  const first = details.fix ?? catalogue[name].fix;
  const fix = escape ? `${first}${first.includes(' or ') ? '. Or' : ', or'} ${escape}.` : `${first}.`;
  const way = trail.length > 0 ? `uses ${trail.map((hop) => hop.name).join(' → ')}, which ` : '';
  return finding(name, node, `${subject} ${way}${cause}`, { ...details, fix, member, anchor: trail[0]?.call });
}

export const isError = ({ name }: Finding): boolean => catalogue[name].severity === 'error';

/** The finding where an editor can show it, which is in the file of its member. */
export function inOwnFile(found: Finding): Finding {
  const { node, anchor, message } = found;
  const file = node.getSourceFile();
  if (!anchor || anchor.getSourceFile() === file) return found;
  const place = `${file.fileName.replace(/.*\//, '')}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
  return { ...found, node: anchor, message: `${message} See ${place}.` };
}

export function toDiagnostic(
  compiler: Pick<typeof ts, 'DiagnosticCategory'>,
  found: Finding,
): ts.DiagnosticWithLocation {
  const { node, name, message } = found;
  const file = node.getSourceFile();
  return {
    file,
    start: node.getStart(file),
    length: node.getWidth(file),
    messageText: message,
    category: isError(found) ? compiler.DiagnosticCategory.Error : compiler.DiagnosticCategory.Warning,
    code: catalogue[name].code,
    source: 'drizzle-hybrid',
  };
}
