import { failNotLoaded, notLoaded } from '../errors.js';
import { inputsOf } from '../inputs.js';
import { tracked } from '../instances/running.js';
import { firstChanged, onPartialRow, wasLeftOut } from '../instances/unloaded.js';
import type { Site } from '../scope.js';
import { NAN, NULL, UNDEFINED, except, mayBe } from '../shape.js';
import { decoderOf } from '../sql/public-form.js';
import { tableOf } from '../table.js';

/** What the getter gives where SQL has NULL. */
const nullOf = (shape = NULL): unknown =>
  mayBe(shape, NULL) ? null : mayBe(shape, UNDEFINED) ? undefined : mayBe(shape, NAN) ? NaN : null;

/**
 * Lets a selected hybrid stand in for its getter while that lacks a relation or a column, and for as long as the
 * columns that it was computed from stay as they were.
 */
export function serveSelected(site: Site, instance: object, selected: unknown, partial: boolean): void {
  const { get, set } = partial ? onPartialRow(site) : tracked(site);
  if (!get) return;
  const { kind = 'other', shape } = site.member.compiled ?? {};
  const served =
    selected === null
      ? nullOf(kind === 'number' ? shape : shape && except(shape, NAN))
      : decoderOf(kind, tableOf(instance)?.dates).mapFromDriverValue(selected);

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
