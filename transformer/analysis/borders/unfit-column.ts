import type ts from 'typescript';
import { scaleOf } from '../../../runtime/drizzle/internals.js';
import type { Compiled } from '../../../runtime/format.js';
import { decimalsKept, isSameType } from '../../../runtime/rows/stored-column.js';
import { FRACTION, INTEGER, mayBe } from '../../../runtime/shape.js';
import type { ColumnInfo } from '../../../runtime/tables/table.js';
import { finding, type Finding } from '../../diagnostics/finding.js';
import { DAY } from '../../ir/calendar.js';
import { argsOf, can, constantOf, within } from '../../ir/make.js';
import { number } from '../../ir/numbers.js';
import type { DeclaredColumn } from '../../model/columns.js';
import { type Context, perProgram } from '../../model/context.js';
import { declaredAt } from '../../model/declared.js';
import { generatedColumnOf, type Inline } from '../../model/inlines.js';
import type { Member } from '../../model/members.js';
import { instancesOf, type RowType } from '../../model/row-type.js';
import { builtColumnOf } from '../../model/storage/built-column.js';
import { subjectOf } from '../declarations.js';
import { nameNode } from '../translate.js';
import { type StoredAnswer, answersOf, decimalsOf, lengthKept, lengthOf, stepKept, stepOf } from './answers.js';
import { loweredWays } from './reads.js';

/** Finds the stored hybrids, and the functions that generate a column, whose column would change an answer. */

/** What the column does to an answer, and the way out. */
type Misfit = readonly [harm: string, fix: string];

const ROUNDS_FRACTION: Misfit = [
  'is for whole numbers, and the answer can have a fraction',
  'Round it with Math.round() or Math.floor(), or make the column a double.',
];

const ROUNDS_TO_FLOAT: Misfit = ['keeps about six digits', 'Make the column a double.'];

/** Every database gives these back from a 32-bit float as they were. */
const isShortAndWhole = ({ node }: StoredAnswer): boolean =>
  !can(node, FRACTION) && within(node.type.range, [-999_999, 999_999]);

function numberMisfit(answers: readonly StoredAnswer[], target: ColumnInfo): Misfit | undefined {
  if (target.storage.type === 'float32') return answers.every(isShortAndWhole) ? undefined : ROUNDS_TO_FLOAT;
  const kept = decimalsKept(target);
  if (decimalsOf(answers) <= kept) return undefined;
  const fix = `Round it, as Math.round(x * ${10 ** kept}) / ${10 ** kept} does, or make the column a double.`;
  return kept === 0 ? ROUNDS_FRACTION : [`rounds to ${kept} decimals, and the answer can have more`, fix];
}

function dateMisfit(answers: readonly StoredAnswer[], target: ColumnInfo): Misfit | undefined {
  const step = stepKept(target);
  if (stepOf(answers) % step === 0) return undefined;
  return step === DAY
    ? ['drops the time of day', 'Return the start of the day in UTC, or make the column a timestamp.']
    : [`keeps steps of ${step} ms, and the answer can lie between two`, 'Give the column milliseconds.'];
}

/** The digits after the point, if the text is a number that is printed with a fixed count of them. */
function printedDecimals({ node }: StoredAnswer): number | undefined {
  const parts = argsOf(node, 'concat') ?? [node];
  const pattern = parts.map((part) => {
    if (part.kind === 'case' && constantOf(part.then) === '-' && constantOf(part.otherwise) === '') return '-';
    const digits = argsOf(part, 'decimalText')?.[1];
    if (digits) return `1.${'0'.repeat(number(digits) as number)}`;
    return argsOf(part, 'integerText') ? '1' : (constantOf(part) ?? '?');
  });
  const match = /^-?(?:0|[1-9]\d*)(?:\.(\d+))?$/.exec(pattern.join(''));
  return match ? (match[1] ?? '').length : undefined;
}

/** Whether it is the first ten characters of a date in ISO form. */
function isDayText({ node, of }: StoredAnswer): boolean {
  const [text, from, count] = argsOf(node, 'substring') ?? [];
  const isIso = (whole: StoredAnswer): boolean =>
    !!argsOf(whole.node, 'isoString') || whole.column?.storage.type === 'dateText';
  return text
    ? number(from) === 1 && number(count) === 10 && of(text).every(isIso)
    : /^\d{4}-\d\d-\d\d$/.test(String(constantOf(node)));
}

/** A `char` is padded with spaces, or has its trailing spaces dropped. Text that fills it, and has none, is safe from both. */
function fillsChar({ node, of }: StoredAnswer, target: ColumnInfo): boolean {
  const [cased] = argsOf(node, 'lower', 'upper') ?? [];
  if (cased) return of(cased).every((one) => isSameType(target, one.column) || fillsChar(one, target));
  const text = constantOf(node);
  return typeof text === 'string' && [...text].length === lengthKept(target) && !text.endsWith(' ');
}

function textMisfit(answers: readonly StoredAnswer[], target: ColumnInfo): Misfit | undefined {
  const { column, storage } = target;
  const respells: Misfit = ['has its own way to spell a value', 'Make the column text.'];
  switch (storage.type) {
    case 'text': {
      const length = lengthOf(answers);
      const wider = length === Infinity ? 'make the column text' : `give the column a length of ${length}`;
      const fix = `End it with slice(0, ${lengthKept(target)}), or ${wider}.`;
      return length <= lengthKept(target) ? undefined : ['may be too short for the answer', fix];
    }
    case 'char':
      return answers.every((answer) => fillsChar(answer, target))
        ? undefined
        : ['pads or trims text of another length', 'Make the column a varchar.'];
    case 'decimalText': {
      // SQL cannot compute with a decimal that its database keeps as a double.
      if (storage.kind !== 'string') return respells;
      const scale = scaleOf(column);
      const fits = (digits: number | undefined): boolean =>
        digits === scale || (scale === Infinity && digits !== undefined);
      const fix = `End it with toFixed(${scale === Infinity ? '' : scale}), or make the column text.`;
      return answers.map(printedDecimals).every(fits) ? undefined : [respells[0], fix];
    }
    case 'dateText':
      return column.getSQLType() === 'date' && answers.every(isDayText) ? undefined : respells;
    default:
      return storage.type === 'time' || storage.type === 'uuid' ? respells : undefined;
  }
}

const MISFITS = { number: numberMisfit, date: dateMisfit, string: textMisfit };

/** Without the column's declaration, only its type can show a misfit. */
function misfitByType(answers: readonly StoredAnswer[], { type, kind, shape }: DeclaredColumn): Misfit | undefined {
  if (type === 'float32') return answers.every(isShortAndWhole) ? undefined : ROUNDS_TO_FLOAT;
  return kind === 'number' && mayBe(shape, INTEGER) && decimalsOf(answers) > 0 ? ROUNDS_FRACTION : undefined;
}

type StoredFields = Pick<Compiled, 'fits' | 'decimals' | 'ifWhole'>;

interface Fit extends StoredFields {
  readonly finding?: Finding;
}

function keyOfColumn(context: Context, subject: Member | Inline): string | undefined {
  if (subject.role === 'inline') return subject.name === 'definition' ? generatedColumnOf(context, subject) : undefined;
  return subject.role === 'hybrid' && context.ts.isGetAccessor(subject.declaration) ? subject.name : undefined;
}

const rowOf = (context: Context, subject: Member | Inline): RowType =>
  subject.role === 'inline' ? subject.row : instancesOf(context, subject.owner);

const fitOf = perProgram((context, subject: Member | Inline): Fit => {
  const row = rowOf(context, subject);
  const key = keyOfColumn(context, subject);
  const declared = key === undefined ? undefined : row.column(key);
  // Any number that a mixin computes may turn out to be stored.
  const mayBeStored = key !== undefined && !row.dialect && declaredAt(context, subject.declaration).kind === 'number';
  const kind = declared?.kind ?? (mayBeStored ? 'number' : undefined);
  const ways = (kind === 'number' || kind === 'date' || kind === 'string') && loweredWays(context, subject, row);
  if (!ways || ways.some(({ root }) => root.type.kind !== kind)) return {};
  const answers = ways.flatMap((way) => answersOf(context, way));

  const target = declared && builtColumnOf(context, row, declared);
  const others = target ? answers.filter(({ column }) => !isSameType(target, column)) : answers;
  const misfit = target ? others[0] && MISFITS[kind](others, target) : declared && misfitByType(answers, declared);
  if (misfit) {
    const type = target ? ` (${target.column.getSQLType()})` : '';
    const result =
      subject.role === 'inline'
        ? 'The column can differ from it'
        : 'So queries compute it, without the column or its index';
    const statement = `${subjectOf(subject)} is stored in '${key}'${type}, which ${misfit[0]}. ${result}`;
    const member = subject.role === 'inline' ? undefined : (subject.declaration as ts.ClassElement);
    return { fits: false, finding: finding('unfit-column', nameNode(subject), statement, { fix: misfit[1], member }) };
  }
  if (kind !== 'number' || declared?.type === 'float32') return target || kind === 'number' ? { fits: true } : {};
  // The runtime compares these with the column, and sees whether an override has brought in a fraction.
  const whole = new Set<string>();
  const decimals = decimalsOf(answers, mayBeStored ? whole : undefined);
  if (decimals === Infinity || !ways.some(({ root }) => can(root, FRACTION))) return {};
  return { decimals, ifWhole: whole.size > 0 ? [...whole] : undefined };
});

/** What the runtime needs to choose between a hybrid's column and its getter. */
export function storedFields(context: Context, subject: Member | Inline): StoredFields {
  const { fits, decimals, ifWhole } = fitOf(context, subject);
  return { fits, decimals, ifWhole };
}

export function checkColumnFits(context: Context, subject: Member | Inline): Finding[] {
  // A mixin has no column to be held against.
  const found = rowOf(context, subject).dialect ? fitOf(context, subject).finding : undefined;
  return found ? [found] : [];
}
