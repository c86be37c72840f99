import type { Storage } from '../../tables/column-types.js';
import type { BadSetting, Inspector, Strays } from './inspector.js';
import type { Reader } from './reader.js';
import { sqliteTable } from './sqlite-table.js';

/** What SQLite converts a column's values to, by the rules of its manual. Integer and numeric affinity store alike. */
function affinityOf(type: string): 'numeric' | 'text' | 'real' | undefined {
  if (/int/i.test(type)) return 'numeric';
  if (/char|clob|text/i.test(type)) return 'text';
  if (/blob|^(any)?$/i.test(type)) return undefined;
  return /real|floa|doub/i.test(type) ? 'real' : 'numeric';
}

async function settings(reader: Reader): Promise<BadSetting[]> {
  const { letter } = await reader.row({ letter: "hex('a')" });
  const hasMath = await reader.row({ sum: 'floor(1.5) + ceil(1.5) + sqrt(4) + ln(1) + exp(0)' }).then(
    () => true,
    () => false,
  );
  const fixed = (name: string, cause: string): BadSetting => ({ name, cause, repair: [] });
  return [
    letter !== '61' &&
      fixed(
        'encoding',
        "The database's encoding is UTF-16, so text sorts by its bytes in another order than in JavaScript. Dump it into a UTF-8 database.",
      ),
    !hasMath &&
      fixed(
        'SQLITE_ENABLE_MATH_FUNCTIONS',
        'This build of SQLite lacks the math functions, so a query that rounds fails. Use a driver that has them.',
      ),
  ].filter((found) => found !== false);
}

/** SQLite keeps a value of any type in any column. */
function strays(column: string, { kind, type, resolution }: Storage): Strays[] {
  const holds = (...types: string[]): string => `typeof(${column}) in ('${types.join("', '")}')`;
  const fraction = `${holds('real')} and ${column} <> round(${column})`;
  if (kind === 'date') {
    const time = resolution ? `unixepoch(${column})` : `cast(round(unixepoch(${column}, 'subsec') * 1000) as integer)`;
    const text: Strays = {
      what: 'text in place of a number, as `current_timestamp` gives it, so SQL takes each such date for later than all others',
      where: holds('text'),
      conversion: { to: time, where: `${holds('text')} and ${time} is not null` },
    };
    const microseconds: Strays = {
      what: 'a fraction of a millisecond, which a Date drops and SQL does not',
      where: fraction,
      conversion: { to: `cast(${column} as integer)`, where: fraction },
    };
    return resolution ? [text] : [text, microseconds];
  }
  if (kind === 'number') {
    const text = {
      what: 'text or a blob, which SQL takes for greater than every number',
      where: holds('text', 'blob'),
    };
    return type === 'safeInt'
      ? [text, { what: 'a fraction, where SQL expects a whole number', where: fraction }]
      : [text];
  }
  if (type !== 'text') return [];
  const where = holds('blob', 'integer', 'real');
  return [
    { what: 'a blob or a number, which equals no text', where, conversion: { to: `cast(${column} as text)`, where } },
  ];
}

export const sqliteInspector: Inspector = {
  async server(reader) {
    // D1 refuses the question.
    const row = await reader.row({ version: 'sqlite_version()' }).catch(() => undefined);
    return { name: 'SQLite', version: row?.version };
  },
  settings,
  table: sqliteTable,
  isSameType(declared, real, { kind }) {
    const [wanted, affinity] = [declared, real.type].map(affinityOf);
    return kind === 'other' || !wanted || !affinity || wanted === affinity;
  },
  strays,
  differs: (column, value) => `${column} collate binary is not (${value})`,
};
