import { sql } from 'drizzle-orm';
import { fitsType, partsOfType, type TypeTraits } from './common.js';
import type { BadSetting, Inspector } from './inspector.js';
import { mysqlTable } from './mysql-table.js';
import type { Reader } from './reader.js';
import { type Server, versionIn } from './servers.js';

const BYTES: Readonly<Record<string, number>> = {
  boolean: 1,
  tinyint: 1,
  smallint: 2,
  mediumint: 3,
  int: 4,
  bigint: 8,
};

function traitsOf(type: string): TypeTraits | undefined {
  const { words, numbers } = partsOfType(type === 'serial' ? 'bigint unsigned' : type);
  const [name, ...attributes] = words.split(' ');
  // An unsigned integer fails below zero, and one with `zerofill` is padded as text.
  if (Object.hasOwn(BYTES, name)) return { family: ['integer', ...attributes].join(' '), bytes: BYTES[name] };
  if (name === 'decimal') return { family: name, scale: numbers[1] ?? 0 };
  if (name === 'float' && (numbers.length !== 1 || numbers[0] <= 24)) return { family: name, scale: numbers[1] };
  if (/^(double|real|float)$/.test(name)) return { family: 'double', scale: numbers[1] };
  if (/^((var)?char|(tiny|medium|long)?text)$/.test(name)) return { family: 'text' };
  if (/^(datetime|timestamp)$/.test(name)) return { family: 'datetime', digits: numbers[0] ?? 0 };
  if (name === 'time') return { family: name, digits: numbers[0] ?? 0 };
  return /^(date|year|json|enum)$/.test(name) ? { family: name } : undefined;
}

/** The parts of `sql_mode` that change answers, and how. */
const MODES: Readonly<Record<string, string>> = {
  EMPTY_STRING_IS_NULL: "'' is taken for NULL",
  ORACLE: 'concat() skips a NULL',
  NO_BACKSLASH_ESCAPES: 'text that the driver escapes arrives with its backslashes',
};

const LASTING = "The repair lasts for one connection: run it on each, or change the server's configuration.";

async function settings(reader: Reader, server: Server): Promise<BadSetting[]> {
  const now = await reader.row({
    mode: '@@sql_mode',
    sets: "concat_ws(',', @@character_set_client, @@character_set_connection, @@character_set_results)",
    backslash: sql`length(${'\\'})`,
    flags: server.name === 'MariaDB' ? '@@default_regex_flags' : 'null',
  });
  const found = (name: string, cause: string, repair: string): BadSetting => ({
    name,
    cause: `${cause} ${LASTING}`,
    repair: [repair],
  });
  const modes = now.mode.split(',');
  // Some drivers follow the mode when they escape a value.
  const isFollowed = (mode: string): boolean => mode === 'NO_BACKSLASH_ESCAPES' && now.backslash === '1';
  const harmful = modes.filter((mode) => Object.hasOwn(MODES, mode) && !isFollowed(mode));
  const narrow = now.sets.split(',').find((set) => set !== 'utf8mb4');
  return [
    harmful.length > 0 &&
      found(
        'sql_mode',
        harmful.map((mode) => `sql_mode has ${mode}, so ${MODES[mode]}.`).join(' '),
        `set session sql_mode = '${modes.filter((mode) => !harmful.includes(mode)).join() || 'STRICT_TRANS_TABLES'}'`,
      ),
    narrow !== undefined &&
      found(
        'character_set_connection',
        `The connection's character set is ${narrow}, so characters that it lacks become '?'.`,
        'set names utf8mb4',
      ),
    /EXTENDED|MULTILINE|UNGREEDY/.test(now.flags) &&
      found(
        'default_regex_flags',
        `default_regex_flags is ${now.flags}, so a pattern matches other text than in JavaScript.`,
        'set session default_regex_flags = 0',
      ),
  ].filter((one) => one !== false);
}

const asBytes = (string: string): string => `cast(convert(${string} using utf8mb4) as binary)`;

export const mysqlInspector: Inspector = {
  async server(reader) {
    const { version } = await reader.row({ version: 'version()' });
    // Behind some proxies, MariaDB puts '5.5.5-' before its own version.
    return {
      name: /mariadb/i.test(version) ? 'MariaDB' : 'MySQL',
      version: versionIn(version.replace(/^5\.5\.5-/, '')),
    };
  },
  settings,
  table: mysqlTable,

  isSameType(declared, real, { type }) {
    const traits = traitsOf(real.type);
    // MariaDB's JSON is text, and an enum is read as text.
    return ((type === 'json' || type === 'enum') && traits?.family === 'text') || fitsType(traitsOf(declared), traits);
  },

  strays: (column, { kind }) =>
    kind === 'date'
      ? [
          {
            what: "a date with a zero month or day, such as '0000-00-00', which JavaScript and SQL read differently",
            where: `month(${column}) = 0 or dayofmonth(${column}) = 0`,
          },
        ]
      : [],

  differs(column, value, { collation }, { type, typed = '#' }) {
    if (collation) return `not (${asBytes(column)} <=> ${asBytes(value)})`;
    return `not (${column} <=> ${(type === 'float32' ? 'cast(# as float)' : typed).replace('#', () => `(${value})`)})`;
  },
};
