import type { DialectName } from '../../runtime/dialects/index.js';
import type { CompilerDialect } from './dialect.js';
import { mysqlCompiler } from './mysql.js';
import { postgresCompiler } from './postgres.js';
import { sqliteCompiler } from './sqlite.js';

export const dialects: Readonly<Record<DialectName, CompilerDialect>> = {
  pg: postgresCompiler,
  mysql: mysqlCompiler,
  sqlite: sqliteCompiler,
};

export const isDialect = (name: string): name is DialectName => Object.hasOwn(dialects, name);

export const DIALECTS = Object.keys(dialects) as DialectName[];
