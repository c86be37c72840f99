/** The functions of date-fns/fp in version 2, made from the plain ones. They take the date last, in one call or in two. */

type Plain = (value: unknown, other?: unknown) => unknown;

export function ofOne(plain: Plain): Plain {
  return (value) => plain(value);
}

export function ofTwo(plain: Plain): Plain {
  return (other, ...rest: unknown[]) =>
    rest.length > 0 ? plain(rest[0], other) : (value: unknown) => plain(value, other);
}
