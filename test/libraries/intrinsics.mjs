// What library/intrinsics.ts declares, in plain JavaScript, so that the other files of library/ can run as they are.

/** What the compiler would know: `library` is the real one, and `knows` whether it sees all that it could. */
export const given = { version: 0, library: undefined, knows: false };

/** Our version has said that it has no answer: by a refusal, or by failing when the query is built or run. */
export class Loud extends Error {}

const loud = (what) => {
  throw new Loud(what);
};

const sources = new Map();

function run(source, ...args) {
  if (!sources.has(source)) sources.set(source, new Function(`return ${source}`)());
  return sources.get(source)(given.library, ...args);
}

export const majorVersion = () => given.version;
export const isUtc = () => process.env.TZ === 'UTC';
export const isKnownWhole = (value) => given.knows && (Number.isInteger(value) || Number.isNaN(value));
export const isText = (value) => typeof value === 'string';
export const isInvalid = isNaN;
export const isRow = () => false;
export const hasSize = (value) => value instanceof Set || value instanceof Map;

export function read(value, _local, source, inSql) {
  if (typeof value !== 'string') return new Date(value ?? NaN);
  return given.knows ? run(source, value) : inSql(value);
}

const ISO =
  /^(\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01]))(?:[T ]((?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?)(Z|[+-](?:0\d|1[0-4]):[0-5]\d)?)?$/;

export function readIso(text, local) {
  const [, day, time, zone] = ISO.exec(text) ?? [];
  if (!day) return new Date(NaN);
  const date = new Date(`${day}T${time ?? '00:00'}${zone ?? 'Z'}`);
  return !zone && (local === 'all' || (local === 'times' && time)) ? fromWall(date) : date;
}

export const ifValid = (date, compute, missing) => (isNaN(date) ? missing : compute());
export const toWall = (date) => new Date(+date - date.getTimezoneOffset() * 60_000);
export const fromWall = (wall) => new Date(isNaN(wall) ? NaN : wall.toISOString().slice(0, -1));
export const shift = (date, milliseconds) => new Date(+date + Math.trunc(milliseconds));

export function plusMonths(wall, months) {
  const date = new Date(wall);
  date.setUTCMonth(date.getUTCMonth() + Math.trunc(months) + 1, 0);
  date.setUTCDate(Math.min(date.getUTCDate(), wall.getUTCDate()));
  return date;
}

const PERIODS = { day: 86_400_000, hour: 3_600_000, minute: 60_000, second: 1000 };

export function floorTo(wall, period) {
  const length = PERIODS[period] ?? PERIODS.day;
  const date = new Date(Math.floor(wall / length) * length);
  if (!PERIODS[period]) date.setUTCMonth(period === 'year' ? 0 : date.getUTCMonth(), 1);
  return date;
}

export function movePoint(value, places) {
  const [mantissa, exponent = 0] = String(Number(value)).split('e');
  return Number(`${mantissa}e${Number(exponent) + places}`);
}

export const hundredAnd = (text) => Number(`1${text}`);

const WILDCARDS = { '#': '\\d', '?': '[^]', '*': '[^]*', '.': '\\.' };

export const hasForm = (text, globs) =>
  globs.split(' ').some((glob) => {
    const pattern = glob.replaceAll('_', ' ').replace(/\[.*?\]|./g, (part) => WILDCARDS[part] ?? part);
    return new RegExp(`^${pattern}$`).test(text);
  });

export const tokensOf = (text, pattern) => text.match(new RegExp(pattern, 'g')) ?? [];
export const rewritten = (text, pattern, replacement) => String(text).replace(new RegExp(pattern, 'g'), replacement);

export const isBound = () => given.knows;
export const numberFrom = run;
export const setting = (_name, source) => run(source);
export const assumeSetting = (otherwise, source) => run(source) || loud(otherwise);

export const unsupported = loud;
export const orFail = (value, isUnknown, what) => (isNaN(value) && isUnknown ? loud(what) : value);
export const indexFor = (_callback, index) => index;
