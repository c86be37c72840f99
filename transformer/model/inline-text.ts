/** Text that may call `inline`, or import it under another name. It needs no compiler, so hosts can ask before they load one. */
export const MENTIONS_INLINE = /\binline(\s*[(<]|\s+as\s)/;
