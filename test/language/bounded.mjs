const settings = {
  pg: ["set statement_timeout = '10s'; set jit = off", 'reset statement_timeout; reset jit'],
  mysql: ['10', 'default'].map((value) => `set @bounded = 1 /*M! , max_statement_time = ${value} */`),
};

/** Runs `work` with a limit on each statement, so that SQL which a planner expands without end cannot exhaust a server. */
export async function bounded(database, work) {
  const [set, reset] = settings[database.dialect] ?? [];
  if (set) await database.exec(set);
  try {
    return await work();
  } finally {
    if (reset) await database.exec(reset);
  }
}
