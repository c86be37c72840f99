import { fail } from '../../errors.js';
import type { RuntimeDialect } from '../dialect.js';
import type { DialectName } from '../index.js';
import { mysqlPaging } from './mysql.js';
import type { Paging } from './paging.js';
import { postgresPaging } from './postgres.js';
import { sqlitePaging } from './sqlite.js';

const PAGING: Readonly<Record<DialectName, Paging>> = { pg: postgresPaging, mysql: mysqlPaging, sqlite: sqlitePaging };

export const pagingOf = ({ name, title }: RuntimeDialect): Paging =>
  PAGING[name as DialectName] ?? fail(`keyset() has no SQL for ${title}. Page with limit and offset.`);
