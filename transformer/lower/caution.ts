/**
 * A body is translated once for each level that changes what it assumes, and the runtime takes the first builder that fits.
 * The usual case so gets the plainest SQL, and every other case is still right.
 */
export const Caution = {
  /** Numbers that are bound are whole, and members are what their bodies say. */
  none: 0,
  /** Arguments and outer values are anything that their types allow. This level must compile. */
  inputs: 1,
  /** So are members, which a subclass may have overridden, and constants, which may have changed. */
  members: 2,
  /** The fields of a mixin or value class may be nullable columns, whatever their declared types. */
  nullFields: 3,
  /** In the middle of an update, a field holds whatever was assigned to it, even what its column could not. */
  assigned: 4,
} as const;

export type Caution = (typeof Caution)[keyof typeof Caution];
