/** The oldest release of each server that runs all of our SQL, and what it brought. docs/drivers.md has this table. */
export const OLDEST_SERVERS = {
  PostgreSQL: { version: '14', needs: '`date_bin`, and `split_part` from the end' },
  MySQL: { version: '8.0.17', needs: '`cast(… as double)` and `utf8mb4_0900_bin`' },
  MariaDB: { version: '10.6', needs: '`json_table`' },
  SQLite: { version: '3.44', needs: '`subsec`, and an ordered `group_concat`' },
};

export interface Server {
  readonly name: keyof typeof OLDEST_SERVERS;
  /** Such as '10.11.19'. Undefined if the server does not tell. */
  readonly version: string | undefined;
}

/** The first version number in what a server says of itself. */
export const versionIn = (text: string): string | undefined => /\d+(\.\d+)*/.exec(text)?.[0];

export function isOlder({ version }: Server, than: string): boolean {
  if (version === undefined) return false;
  const parts = version.split('.').map(Number);
  const differences = than.split('.').map((part, i) => (parts[i] ?? 0) - Number(part));
  return (differences.find((difference) => difference !== 0) ?? 0) < 0;
}
