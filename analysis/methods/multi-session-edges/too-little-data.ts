import { DataError } from '../../errors.ts';

/** A condition or stage that can't be tested, though others may be. The message completes "Too little data: …". */
export class TooLittleData extends DataError {}
