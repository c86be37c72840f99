import { fail, notLoaded } from '../errors.js';
import { NAN, NULL, UNDEFINED } from '../format.js';
import { inputsOf } from '../inputs.js';
import { hasChanged } from '../layout.js';
import type { Site } from '../registry.js';
import { decoderOf } from '../sql/public-form.js';
import { tableOf } from '../table.js';

/** What the getter gives where SQL has NULL. */
const nullOf = (shape = NULL): unknown =>
  shape & NULL ? null : shape & UNDEFINED ? undefined : shape & NAN ? NaN : null;

/**
 * Lets a selected hybrid stand in for its getter while that lacks a relation or a column, and for as long as the
 * columns that it was computed from stay as they were.
 */
export function serveSelected(site: Site, instance: object, selected: unknown, partial: boolean): void {
  const { get, set } = site.descriptor;
  if (!get) return;
  const { kind = 'other', shape } = site.member.compiled ?? {};
  const served =
    selected === null
      ? nullOf(kind === 'number' ? shape : shape && shape & ~NAN)
      : decoderOf(kind, tableOf(instance)?.dates).mapFromDriverValue(selected);

  const read = (): unknown => {
    const columns = (): readonly string[] => inputsOf(Object.getPrototypeOf(instance), site.name);
    const changed = (): string | undefined => columns().find((key) => hasChanged(instance, key));
    const missing = partial ? columns().find((key) => Reflect.get(instance, key) === undefined) : undefined;
    if (missing !== undefined) {
      const key = changed();
      if (key === undefined) return served;
      fail(`${site.label} was selected before '${key}' changed, and computing it needs '${missing}'. Select that too.`);
    }
    try {
      return get.call(instance);
    } catch (error) {
      if (notLoaded(error) && changed() === undefined) return served;
      throw error;
    }
  };
  Object.defineProperty(instance, site.name, { get: read, set, configurable: true });
}
