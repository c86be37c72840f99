import type ts from 'typescript';
import { rereadingSetsIn } from '../analysis/changed-rows.js';
import { analyseInline } from '../analysis/member.js';
import { outerValuesOf } from '../analysis/translate.js';
import type { Context } from '../model/context.js';
import { inlinesIn, type Subject } from '../model/inlines.js';
import { lateTablesIn } from '../model/load-order.js';
import { candidatesIn } from '../model/members.js';
import type { OuterValue } from '../model/outer.js';
import { compiledFields, inlineFields, type PrintedObject } from './compiled.js';
import {
  compiledMembersOf,
  helperCode,
  helpersCode,
  importBefore,
  type Imports,
  isKeptBeside,
  nameInStaticBlock,
  outerCode,
  placeOf,
} from './plan.js';
import { printData } from './print.js';

/** The transformer as edits of text, for a compiler that takes no transformer. */

/** New text, or a node of the source, with any edits inside it made. */
type Part = string | ts.Node;

interface Replacement {
  readonly start: number;
  readonly end: number;
  readonly parts: readonly Part[];
}

/** A stretch of the edited text. One that is not `copied` is new, and stands for the place where it starts. */
export interface Piece {
  readonly at: number;
  readonly from: number;
  readonly copied: boolean;
}

export interface Spliced {
  readonly text: string;
  readonly pieces: readonly Piece[];
  /**
   * The builders, each under the short text that holds its place. They need no compiling, and are put in afterwards, which
   * spares the compiler most of its work.
   */
  readonly held: ReadonlyMap<string, string>;
  /** Finds those places. */
  readonly places: RegExp;
}

const separated = (lists: readonly (readonly Part[])[]): Part[] =>
  lists.flatMap((parts, i) => (i ? [', ', ...parts] : parts));

const replacing = (node: ts.Node, ...parts: Part[]): Replacement => ({ start: node.getStart(), end: node.end, parts });

function outerParts(value: OuterValue, imports: Imports): Part[] {
  if (value.outer.kind === 'source') return ['() => (', value.outer.node, ')'];
  const { text, nodes, names } = outerCode(value, imports);
  if (nodes.length === 0) return [`($args) => ${text}`];
  return [`($args) => ((${names.join(', ')}) => ${text})(`, ...separated(nodes.map((node) => [node])), ')'];
}

function replacementsIn(context: Context, file: ts.SourceFile, hold: (text: string) => string): Replacement[] {
  const imports: Imports = new Map();
  const compiled = (subject: Subject, { fields, helpers }: PrintedObject): Part[] => {
    const outer = outerValuesOf(context, subject).map((value) => outerParts(value, imports));
    const printed = hold(fields.map(([key, text]) => `${key}: ${text}`).join(', '));
    return [
      `{ ${printed}`,
      ...(helpers.size > 0 ? [`, helpers: ${helpersCode(helpers, imports)}`] : []),
      ...(isKeptBeside(subject) ? [', call: ', subject.declaration] : []),
      ...(outer.length > 0 ? [', outer: [', ...separated(outer), ']'] : []),
      ' }',
    ];
  };

  const inClass = (node: ts.ClassLikeDeclaration): Replacement[] => {
    const members = compiledMembersOf(context, node);
    const target = nameInStaticBlock(context, node) ?? 'this';
    const calls = members.flatMap((analysis) => {
      const { name, decorators } = analysis.member;
      const object = compiled(analysis.member, compiledFields(context, analysis));
      return decorators.flatMap((decorator, i): Part[] => [
        decorator.node.expression,
        `.define(${target}, ${printData(name)}`,
        ...(i === decorators.length - 1 ? [', ', ...object] : []),
        ');\n',
      ]);
    });
    const removed = members.flatMap(({ member: { role, declaration, decorators } }) =>
      role === 'hybrid'
        ? decorators.map((decorator) => replacing(decorator.node))
        : [{ start: declaration.getStart(file, true), end: declaration.end, parts: [';'] }],
    );
    const { pos } = node.members;
    return members.length > 0 ? [{ start: pos, end: pos, parts: ['\nstatic {\n', ...calls, '}'] }, ...removed] : [];
  };

  const all = [
    ...candidatesIn(context, file).flatMap(inClass),
    ...lateTablesIn(context, file).map((table) => ({
      start: table.getStart(),
      end: table.getStart(),
      parts: ['() => '],
    })),
    ...rereadingSetsIn(context, file).map((values) =>
      replacing(values, `${helperCode('withOldRows', imports)}(`, values, ')'),
    ),
    ...inlinesIn(context, file).map((inline) => {
      const place = placeOf(context, inline);
      const key = place === inline.declaration ? [] : [`${place.getText()}: `];
      return replacing(place, ...key, ...compiled(inline, inlineFields(context, analyseInline(context, inline))));
    }),
  ];
  const added = [...imports].map(([specifier, name]) => {
    const end = importBefore(context, file, specifier)?.end ?? file.statements[0].getStart();
    return { start: end, end, parts: [`\nimport * as ${name} from ${printData(specifier)};`] };
  });
  return [...all, ...added].sort((a, b) => a.start - b.start || a.end - b.end);
}

export function splice(context: Context, file: ts.SourceFile): Spliced {
  let prefix = '$builders';
  while (file.text.includes(prefix)) prefix += '_';
  const held = new Map<string, string>();
  const replacements = replacementsIn(context, file, (builders) => {
    const place = `${prefix}${held.size}: 0`;
    held.set(place, builders);
    return place;
  });

  let text = '';
  const pieces: Piece[] = [];
  const write = (more: string, from: number, copied: boolean): void => {
    if (more) pieces.push({ at: text.length, from, copied });
    text += more;
  };
  function copy(start: number, end: number, outer?: Replacement): void {
    let done = start;
    for (const replacement of replacements) {
      if (replacement === outer || replacement.start < done || replacement.end > end) continue;
      write(file.text.slice(done, replacement.start), done, true);
      let last = replacement.start;
      for (const part of replacement.parts) {
        if (typeof part === 'string') write(part, last, false);
        else copy((last = part.getStart()), part.end, replacement);
      }
      done = replacement.end;
    }
    write(file.text.slice(done, end), done, true);
  }
  copy(0, file.text.length);
  return { text, pieces, held, places: new RegExp(`\\${prefix}\\d+: 0`, 'g') };
}
