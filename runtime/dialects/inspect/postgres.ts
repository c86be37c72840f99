import { fitsType, partsOfType, type TypeTraits } from './common.js';
import type { BadSetting, Inspector } from './inspector.js';
import { postgresTable } from './postgres-table.js';
import type { Reader } from './reader.js';
import { versionIn } from './servers.js';

function traitsOfElement(type: string): TypeTraits | undefined {
  const { words, numbers } = partsOfType(type);
  if (/^(smallint|smallserial|int2)$/.test(words)) return { family: 'integer', bytes: 2 };
  if (/^(integer|serial|int4?)$/.test(words)) return { family: 'integer', bytes: 4 };
  if (/^(bigint|bigserial|int8)$/.test(words)) return { family: 'integer', bytes: 8 };
  if (/^(numeric|decimal)$/.test(words))
    return { family: 'numeric', scale: numbers.length > 0 ? (numbers[1] ?? 0) : undefined };
  if (/^(text|varchar|character varying)$/.test(words)) return { family: 'text' };
  if (/^(char|character|bpchar)$/.test(words)) return { family: 'char' };
  const [, time, zone] = /^(timestamp|time)(?:(tz| with time zone)| without time zone)?$/.exec(words) ?? [];
  if (time) return { family: zone ? `${time}tz` : time, digits: numbers[0] ?? 6 };
  return /^(real|double precision|boolean|date|uuid|jsonb?|citext)$/.test(words) ? { family: words } : undefined;
}

function traitsOf(type: string): TypeTraits | undefined {
  const element = type.replace(/(\[\d*\])+$/, '');
  const traits = traitsOfElement(element);
  return traits && element !== type ? { ...traits, family: `${traits.family}[]` } : traits;
}

async function settings(reader: Reader): Promise<BadSetting[]> {
  const now = await reader.row({
    digits: "current_setting('extra_float_digits')",
    dates: "current_setting('DateStyle')",
    server: "current_setting('server_encoding')",
    client: "current_setting('client_encoding')",
    letters: "lower('I') || upper('i')",
    role: 'quote_ident(session_user)',
    database: 'quote_ident(current_database())',
  });
  // A role may set its own, and that comes before the database's and the server's.
  const set = (name: string, value: string, cause: string): BadSetting => ({
    name,
    cause,
    repair: [`alter role ${now.role} in database ${now.database} set ${name} = ${value}`, `set ${name} = ${value}`],
  });
  const fixed = (name: string, cause: string): BadSetting => ({ name, cause, repair: [] });
  return [
    Number(now.digits) < 1 &&
      set(
        'extra_float_digits',
        '1',
        `extra_float_digits is ${now.digits}, so a double arrives rounded, and a getter computes with another number than SQL does.`,
      ),
    !now.dates.startsWith('ISO') &&
      set(
        'DateStyle',
        'ISO',
        `DateStyle is '${now.dates}', so dates arrive in a form that is misread. It must be ISO.`,
      ),
    now.client !== 'UTF8' &&
      now.server === 'UTF8' &&
      set('client_encoding', 'UTF8', `client_encoding is ${now.client}, so text beyond ASCII is garbled on its way.`),
    now.server !== 'UTF8' &&
      fixed(
        'server_encoding',
        `The database's encoding is ${now.server}, so text beyond ASCII has another length and order than in JavaScript. Restore it into a UTF8 database.`,
      ),
    now.letters !== 'iI' &&
      fixed(
        'lc_ctype',
        "The database's locale maps the case of 'I' and 'i' as Turkish does, and JavaScript does not. Restore it into a database with another locale.",
      ),
  ].filter((found) => found !== false);
}

export const postgresInspector: Inspector = {
  async server(reader) {
    const { version } = await reader.row({ version: "current_setting('server_version')" });
    return { name: 'PostgreSQL', version: versionIn(version) };
  },
  settings,
  table: postgresTable,
  isSameType: (declared, real, { type }) =>
    type === 'enum' ? real.labels !== undefined : fitsType(traitsOf(declared), traitsOf(real.type)),
  strays: (column, { kind }) =>
    kind === 'date'
      ? [{ what: "'infinity' or '-infinity', which no Date can hold", where: `not isfinite(${column})` }]
      : [],
  // As text, since not every type has an equality.
  differs: (column, value, { type }) =>
    `${column}::text collate "C" is distinct from (${value})::${type}::text collate "C"`,
};
