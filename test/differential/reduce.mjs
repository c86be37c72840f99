// Makes a failing case small. A compile costs more than a thousand queries, so each round tries many variants at once.
import { compileCases, runCases } from './batch.mjs';
import { subtypes } from './generate/expressions.mjs';
import { caseSource } from './generate/source.mjs';
import { descendants, isStatement, node, variants } from './generate/tree.mjs';

const simplest = {
  small: ['this.k'],
  int: ['this.i', '1'],
  num: ['this.x', '1'],
  big: ['this.big'],
  str: ['this.s', "'a'"],
  bool: ['this.flag', 'true'],
  date: ['this.at'],
  int_: ['this.j'],
  num_: ['this.y'],
  str_: ['this.t'],
  bool_: ['this.maybe'],
  date_: ['this.until'],
  list: ['this.children'],
};

function* replacements(tree) {
  const accepted = subtypes(tree.type);
  for (const inner of descendants(tree)) if (accepted.includes(inner.type)) yield inner;
  for (const code of simplest[tree.type] ?? []) yield node(tree.type, [code]);
}

function* smallerCases(testCase) {
  const { members } = testCase;
  for (const [index, member] of members.entries()) {
    if (member.overrides) yield { ...testCase, members: members.toSpliced(index, 1) };
    for (const body of variants(member.body, replacements)) {
      yield { ...testCase, members: members.with(index, { ...member, body }) };
    }
  }
  if (testCase.assigned) return;
  // The fault is often in an operand, whatever its type.
  const subject = members.at(-1);
  for (const inner of members.flatMap(({ body }) => [...descendants(body)])) {
    const type = inner.type.replace('small', 'int');
    if (isStatement(type) || !simplest[type] || type === 'list') continue;
    const body = node(`returns:${type}`, ['return ', inner, ';'], ['carries']);
    yield {
      ...testCase,
      type,
      members: members.with(-1, { ...subject, head: subject.head.replace(/\): [^)]*$/, ')'), body }),
    };
  }
}

const size = (testCase) => caseSource(testCase, '').length;

function candidatesFor(testCase, limit) {
  const distinct = new Map([...smallerCases(testCase)].map((smaller) => [caseSource(smaller, ''), smaller]));
  const sorted = [...distinct]
    .filter(([source]) => source.length < size(testCase))
    .sort(([a], [b]) => a.length - b.length);
  return sorted.filter((_, index) => index % Math.ceil(sorted.length / limit) === 0).map(([, smaller]) => smaller);
}

const sameFault = (a, b) => a.message?.slice(0, 20) === b.message?.slice(0, 20);

/** Takes failures `{ testCase, finding, schema }` of one batch on one database, and gives the smallest that still fail. */
export async function reduce(database, rows, failures, rounds) {
  const best = [...failures];
  let open = best.map((_, origin) => origin);
  for (let round = 0; round < rounds && open.length > 0; round++) {
    const candidates = open.flatMap((origin) =>
      candidatesFor(best[origin].testCase, 80).map((one) => ({ ...one, origin })),
    );
    const { schema, compiled } = await compileCases(database.dialect, candidates);
    const runnable = compiled.filter(({ illTyped, refusal }) => !illTyped && !refusal);
    const findings = await runCases(database, schema, runnable, rows);
    open = open.filter((origin) => {
      const at = findings.findIndex(
        (finding, index) =>
          runnable[index].origin === origin && finding?.problem && sameFault(finding, best[origin].finding),
      );
      if (at >= 0) best[origin] = { testCase: runnable[at], finding: findings[at], schema };
      return at >= 0;
    });
  }
  return best;
}
