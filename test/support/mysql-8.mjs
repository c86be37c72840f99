// MariaDB takes SQL that MySQL 8 refuses or gets wrong. Every statement that the tests send to it is searched for that.

/** The text between the parenthesis at `start` and its partner. */
function enclosed(sql, start) {
  let depth = 0;
  for (let i = start; i < sql.length; i++) {
    depth += sql[i] === '(' ? 1 : sql[i] === ')' ? -1 : 0;
    if (depth === 0) return sql.slice(start + 1, i);
  }
  return sql.slice(start + 1);
}

/** Without what stands in parentheses. */
function outline(sql) {
  const start = sql.indexOf('(');
  return start < 0 ? sql : `${sql.slice(0, start)}[]${outline(sql.slice(start + enclosed(sql, start).length + 2))}`;
}

const unwrapped = (sql) => (outline(sql.trim()) === '[]' ? unwrapped(sql.trim().slice(1, -1)) : sql.trim());

const after = (sql, pattern) =>
  [...sql.matchAll(pattern)].map((match) => enclosed(sql, match.index + match[0].length - 1));

const FAULTS = {
  'exists over json_table (bug 114897)': (sql) =>
    after(sql, /\bexists \(/g).some((inner) => /\bfrom json_table\[/.test(outline(inner))),
  'a subquery on the table that is being changed (error 1093)'(sql) {
    const [start, table] = /^(?:update|delete from) (`\w+`)/.exec(sql) ?? [];
    return !!table && sql.slice(start.length).includes(`from ${table} \`_h`);
  },
  'a check that is no operator (error 3812)': (sql) =>
    after(sql, /\bcheck ?\(/g).some((test) => /^(case .* end|\w+\[\]|`\w+`)$/.test(outline(unwrapped(test)))),
  'a pattern that tries each space of a run again': (sql, literals) =>
    // A definition keeps the text that it was released with.
    sql.includes('regexp_replace(') &&
    !sql.includes('generated always') &&
    literals.some((pattern) => /^(\^\[[^\]]*\]\+\|)?\[[^\]]*\]\+(\$|\\z)$/.test(pattern)),
};

/** What MySQL 8 would find wrong with a statement, if anything. */
export function faultOnMysql8(statement) {
  const literals = [];
  const sql = statement.replace(/(\bx)?'((?:[^']|'')*)'/g, (_, isHex, text) => {
    literals.push(isHex ? Buffer.from(text, 'hex').toString() : text);
    return "''";
  });
  return Object.keys(FAULTS).find((name) => FAULTS[name](sql, literals));
}

/** Makes a mysql2 connection refuse such statements. */
export function refuseWhatMysql8Would(client) {
  for (const method of ['query', 'execute']) {
    const send = client[method].bind(client);
    client[method] = async (query, ...rest) => {
      const fault = faultOnMysql8(query.sql ?? query);
      if (fault) throw new Error(`MySQL 8 would not take this, for ${fault}: ${(query.sql ?? query).slice(0, 2000)}`);
      return send(query, ...rest);
    };
  }
}
