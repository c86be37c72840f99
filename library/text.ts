/**
 * Dates from text. SQL reads a year, a month or a day, and a day with a time and any offset. Where a library may read some
 * other form, the query fails. Text that no library reads is an invalid date.
 */
import { hasForm, type LocalText, orFail, read, readIso } from './intrinsics.js';

/** What `readIso` would take for a day of the next month, and the month 00, which MySQL's zero date has. */
const NO_SUCH_DAY =
  '????-00-* ????-02-3* ????-0[469]-31* ????-11-31* ' +
  '???[13579]-02-29* ??[02468][26]-02-29* ??[13579][048]-02-29* ' +
  '?[13579]00-02-29* [02468][26]00-02-29* [13579][048]00-02-29*';

/** What SQLite reads though it is no ISO time: a missing separator, a missing time, and 24:30. */
const BAD_TIME = '??????????[^T_]* ??????????? ???????????24*[1-9]*';
const STRAY = `${BAD_TIME} ???????????*[^0-9:.Z+-]*`;

/** `new Date` also takes a space before the offset, if there is one before the time. */
const STRAY_FOR_DATE = `${BAD_TIME} ??????????T*[^0-9:.Z+-]* ??????????_*[^0-9:.Z_+-]* ??????????__*`;

/** It takes no offset of hours alone after a T. After a space, the year 50 is 1950. */
const NOT_FOR_DATE = `${STRAY_FOR_DATE} *T*[+-]## 00????????_*`;

/** The same date and time in the form that `readIso` takes. */
function completed(text: string): string {
  if (hasForm(text, '#### ####-##')) return (text + '-01-01').slice(0, 10);
  if (hasForm(text, '*:##*[+-]##')) return text + ':00';
  return hasForm(text, '*:##*[+-]####') ? text.slice(0, -2) + ':' + text.slice(-2) : text;
}

const OTHER_FORM = 'a date in text that is not in ISO form';

const inSql = (text: string, local: LocalText, unread: string, mayBeDate: boolean, usual = completed(text)): Date =>
  orFail(hasForm(text, unread) ? new Date(NaN) : readIso(usual, local), mayBeDate, OTHER_FORM);

/** It may be a week, a day of the year, a time alone, or written without separators. */
const mayBeIso = (text: string): boolean =>
  hasForm(text, '[0-9+-]#*') && !hasForm(text, '####-##-## ####.* ##[.-]##[.-]* *[0-9]/*');

/** Engines find a date in almost any text with a digit. */
const mayBeAnyDate = (text: string): boolean => hasForm(text, '*#*');

/** As date-fns and luxon read ISO text, and nothing else. */
export const readStrictly = (value: unknown, local: LocalText, source: string): Date =>
  read(value, local, source, (text) =>
    hasForm(text, NO_SUCH_DAY) ? new Date(NaN) : inSql(text, local, STRAY, mayBeIso(text)),
  );

export const readAsDate = (value: unknown): Date =>
  read(value, 'times', '(_, text) => new Date(text)', (text) =>
    inSql(text, 'times', NOT_FOR_DATE, mayBeAnyDate(text) && !hasForm(text, '0000-00-00*')),
  );

/** It checks the day of ISO text, and leaves other text to `new Date`. */
export const readAsMoment = (value: unknown, inUtc: boolean): Date =>
  read(value, inUtc ? 'none' : 'all', `(moment, text) => moment${inUtc ? '.utc' : ''}(text).toDate()`, (text) =>
    hasForm(text, NO_SUCH_DAY) && !hasForm(text, STRAY)
      ? new Date(NaN)
      : inSql(text, inUtc ? 'none' : 'all', inUtc ? STRAY : `${STRAY_FOR_DATE} *_Z`, mayBeAnyDate(text)),
  );

/** Without a zone, it takes the digits of a fraction for milliseconds, so that .5 is .005, and the year 50 for 1950. */
export const readAsDayjs = (value: unknown, inUtc: boolean): Date =>
  read(value, inUtc ? 'none' : 'all', `(dayjs, text) => dayjs${inUtc ? '.utc' : ''}(text).toDate()`, (text) =>
    inSql(
      text,
      inUtc ? 'none' : 'all',
      `${NOT_FOR_DATE} 00*[^Z]${inUtc ? ' *_' : ''}`,
      mayBeAnyDate(text),
      hasForm(text, '*:##.# *:##.##') ? text.slice(0, 20) + ('00' + text.slice(20)).slice(-3) : completed(text),
    ),
  );
