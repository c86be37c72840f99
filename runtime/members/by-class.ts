import { fail } from '../errors.js';
import { FORMAT } from '../format.js';
import type { Compared } from '../queries/hybrid-sql.js';
import { resolve } from '../rows/resolve.js';
import { assign, type Behaviour, isValue, type RowSet, type Scope, type Site, type Writer } from '../rows/scope.js';
import { mayBe, UNDEFINED } from '../shape.js';
import { all, any, exactly } from '../sql/compare.js';
import { type Fragment, join, q, type SqlValue, text, valueOf } from '../sql/fragment.js';
import { isNullBecause } from '../sql/nulls.js';
import { shallow } from '../sql/sharing.js';
import { withStepsExpanded } from '../sql/steps.js';

/** A member that the classes of a `oneOf` do not agree on. Its SQL is a CASE over theirs. */

/** One branch of that CASE: the classes that inherit the member from the same declaration. */
export interface Branch {
  /** Undefined if they have no such member. */
  readonly site: Site<Behaviour | undefined> | undefined;
  /** Whether a row is of one of them. */
  test(row: Scope): Fragment;
  /** The row, as one of them. */
  narrow(row: Scope): Scope;
}

const MISSING = /* @__PURE__ */ (() => valueOf(text('null'), 'other', UNDEFINED))();

/** Only ever null or undefined, so it has no type of its own. */
const isNothing = (value: SqlValue): boolean => value === MISSING || (value.kind === 'other' && !!value.source);

/** A class that lacks a stored hybrid has an ordinary field in its place. */
const isColumn = (row: Scope, name: string): boolean => !!row.table?.columns.has(name);

function valueByClass(
  { label, name }: Site,
  branches: readonly Branch[],
  row: Scope,
  args: readonly unknown[],
): Compared {
  const values = branches.map(({ site, narrow }): Compared => {
    const value = site || isColumn(row, name) ? resolve(narrow(row), name, args) : MISSING;
    return isValue(value)
      ? value
      : fail(`${label} is a relation or a composite in only some of its classes. Test for the class in a hybrid.`);
  });
  const cases = (each: (value: Compared, i: number) => Fragment): Fragment => {
    const whens = branches.slice(0, -1).map(({ test }, i) => q`when ${test(row)} then ${each(values[i], i)}`);
    return shallow(row, q`(case ${join(whens, ' ')} else ${each(values[whens.length], whens.length)} end)`);
  };
  const typed = values.filter((value) => !isNothing(value));
  const [{ kind, exposed, origin } = MISSING] = typed;
  if (typed.some((value) => value.kind !== kind))
    fail(`${label} has no one SQL type, since its classes give it several. Give it one type.`);

  const result: Compared = {
    ...valueOf(
      cases((value) => (isNothing(value) ? MISSING : (value.literal ?? value))),
      kind,
      values.reduce((shape, value) => shape | value.shape, 0),
    ),
    guard: values.find(({ guard }) => guard)?.guard,
    when(bits) {
      const tests = values.map((value) =>
        value === MISSING ? (mayBe(bits, UNDEFINED) ? all : any)([]) : isNullBecause(value, bits),
      );
      return tests.includes(undefined) ? undefined : cases((_, i) => tests[i] as Fragment);
    },
    comparison: values.some(({ comparison }) => comparison)
      ? (_self, operator, other) => cases((value) => (value.comparison ?? exactly(row.dialect))(value, operator, other))
      : undefined,
  };
  if (!typed.some(({ isStructure }) => isStructure))
    return kind === 'other'
      ? { ...result, exposed: { fragment: result, decoder: exposed?.decoder ?? origin?.column } }
      : result;

  // Each class's text needs that class's decoder, so it starts with the number of its branch.
  const numbered = (value: SqlValue, i: number): Fragment =>
    isNothing(value)
      ? MISSING
      : q`(case when ${value} is not null then ${row.dialect.json.concat([text(`'${i} '`), value])} end)`;
  const mapFromDriverValue = (selected: unknown): unknown => {
    const [, i, json] = (typeof selected === 'string' && /^(\d+) (.*)$/s.exec(selected)) || [];
    return i === undefined ? selected : values[Number(i)].exposed?.decoder?.mapFromDriverValue(json);
  };
  const rows: RowSet | undefined = values.every((value) => value.rows)
    ? {
        many: values[0].rows?.many,
        some: (test) => cases(({ rows }) => rows!.some(test)),
        count: (test) => cases(({ rows }) => rows!.count(test)),
        on: (source) => cases(({ rows }) => rows!.on(source)),
      }
    : undefined;
  const fragment = q`(${withStepsExpanded(cases(numbered))})`;
  return { ...result, isStructure: true, rows, exposed: { fragment, decoder: { mapFromDriverValue } } };
}

export function memberByClass(branches: readonly Branch[]): Behaviour {
  const compiled = branches.flatMap(({ site }) => site?.member?.compiled ?? []);
  const shape = compiled.reduce((all, one) => all | (one.shape ?? 0), 0);
  return {
    type: 'hybrid',
    compiled: compiled[0] && { format: FORMAT, kind: compiled[0].kind, shape },
    resolve: (site, row, args) => valueByClass(site, branches, row, args),
    assign({ name }, row, path, input) {
      const assigned = branches.map(({ site, narrow }) =>
        site || isColumn(row, name)
          ? { ...assign(narrow(row), [name, ...path], input), owner: row.owner, cache: new Map() }
          : row,
      );
      return assigned.reduceRight((otherwise, then, i) =>
        (row.writer as Writer).merge(branches[i].test(row), then, otherwise),
      );
    },
  };
}
