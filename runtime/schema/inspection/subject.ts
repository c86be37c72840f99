import type { Connection } from '../../connection.js';
import type { Inspector, RealTable, TableName } from '../../dialects/inspect/inspector.js';
import type { Reader } from '../../dialects/inspect/reader.js';
import type { NamedRows } from '../../tables/plain.js';
import type { TableInfo } from '../../tables/table.js';
import type { Printer } from './printer.js';

/** One table under inspection: what the code says of it, and what the database does. */
export interface InspectedTable {
  readonly db: Connection;
  readonly reader: Reader;
  readonly inspector: Inspector;
  readonly print: Printer;
  readonly info: TableInfo;
  /** All that were given for this table. */
  readonly models: readonly NamedRows[];
  readonly name: TableName;
  readonly real: RealTable;
  /** The names of the columns that are missing or have another type. SQL that reads one may fail, so none is sent. */
  readonly unsound: Set<string>;
}
