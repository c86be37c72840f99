import { UNDEFINED } from '../../../runtime/shape.js';
import { call, STRING } from '../../ir/make.js';
import type { Node, ValueType } from '../../ir/nodes.js';
import { askJson } from '../coerce.js';
import type { Json } from '../values.js';

/** JSON to its text and back. */

export const JSON_TEXT: ValueType = { ...STRING, shape: UNDEFINED };

export const jsonText = ({ column, path }: Json): Node => askJson('text', column, path, JSON_TEXT);

/** JSON from its text. NULL where there is none. */
export const fromJsonText = (text: Node, shape = UNDEFINED): Node =>
  call('parseJson', [text], { kind: 'other', shape });
