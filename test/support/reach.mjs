// `node reach.mjs PG_URL` or `MYSQL_URL`: exits 0 if the server at that variable's URL accepts a connection.
const variable = process.argv[2];
const url = process.env[variable];

async function open() {
  if (variable === 'MYSQL_URL') return (await import('mysql2/promise')).createConnection(url);
  const { default: pg } = await import('pg');
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 10_000 });
  await client.connect();
  return client;
}

try {
  await (await open()).end();
} catch (error) {
  console.error(`Cannot reach the server at ${variable}: ${error.message || error.code}`);
  process.exit(1);
}
