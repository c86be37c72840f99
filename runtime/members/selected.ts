import type { Decoder } from '../drizzle/internals.js';
import { failNotLoaded, notLoaded } from '../errors.js';
import { inputsOf } from '../rows/inputs.js';
import { tracked } from '../instances/running.js';
import { firstChanged, onPartialRow, wasLeftOut } from '../instances/unloaded.js';
import { resolve } from '../rows/resolve.js';
import type { Site } from '../rows/scope.js';
import { except, mayBe, NAN, NULL, UNDEFINED } from '../shape.js';
import { sourceScope } from '../rows/source.js';
import type { SqlValue } from '../sql/fragment.js';
import { decoderOf } from '../sql/public-form.js';
import { type TableInfo, tableOf } from '../tables/table.js';

/** What the getter gives where SQL has NULL. */
const nullOf = (shape = NULL): unknown =>
  mayBe(shape, NULL) ? null : mayBe(shape, UNDEFINED) ? undefined : mayBe(shape, NAN) ? NaN : null;

/** For an object or a list that a query has left as text. */
function structureDecoder(site: Site, instance: object): Decoder | undefined {
  const info = tableOf(instance) as TableInfo;
  return (resolve(sourceScope(Object.getPrototypeOf(instance), info, info.table), site.name) as SqlValue).exposed
    ?.decoder;
}

/**
 * Lets a selected hybrid stand in for its getter while that lacks a relation or a column, and for as long as the
 * columns that it was computed from stay as they were.
 */
export function serveSelected(site: Site, instance: object, selected: unknown, partial: boolean): void {
  const { get, set } = partial ? onPartialRow(site) : tracked(site);
  if (!get) return;
  const { kind = 'other', shape, structured } = site.member.compiled ?? {};
  const decoder =
    (structured && typeof selected === 'string' && structureDecoder(site, instance)) ||
    decoderOf(kind, tableOf(instance)?.dates);
  const served =
    selected === null
      ? nullOf(kind === 'number' ? shape : shape && except(shape, NAN))
      : decoder.mapFromDriverValue(selected);

  const read = (): unknown => {
    try {
      return get.call(instance);
    } catch (error) {
      const missing = notLoaded(error);
      if (!missing) throw error;
      const changed = firstChanged(instance, inputsOf(Object.getPrototypeOf(instance), site.name));
      if (changed === undefined) return served;
      if (!wasLeftOut(missing.instance, missing.name)) throw error;
      const message = `${site.label} was selected before '${changed}' changed, and computing it needs '${missing.name}'. Select that too.`;
      return failNotLoaded(message, missing);
    }
  };
  Object.defineProperty(instance, site.name, { get: read, set, configurable: true });
}
