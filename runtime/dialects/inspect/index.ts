import type { RuntimeDialect } from '../dialect.js';
import type { DialectName } from '../index.js';
import type { Inspector } from './inspector.js';
import { mysqlInspector } from './mysql.js';
import { postgresInspector } from './postgres.js';
import { sqliteInspector } from './sqlite.js';

const INSPECTORS: Readonly<Record<DialectName, Inspector>> = {
  pg: postgresInspector,
  mysql: mysqlInspector,
  sqlite: sqliteInspector,
};

/** Undefined for a dialect that has hand-written SQL alone. */
export const inspectorOf = ({ name }: RuntimeDialect): Inspector | undefined => INSPECTORS[name as DialectName];
