/**
 * What `after` and `before` of a `keyset` throw for a cursor that is damaged, or was made for other keys. The fault is
 * the client's, and the message is fit to show it.
 *
 * @example
 * const statusOf = (error: unknown) => (error instanceof CursorError ? 400 : 500);
 */
export class CursorError extends Error {
  override readonly name = 'CursorError';
  /** Express, Fastify and Koa answer with this. */
  readonly status = 400;
}
