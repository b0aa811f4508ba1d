/** A fault in a user's file or array. The message gives the place, the cause and what to do. */
export class DataError extends Error {
  override readonly name = 'DataError';
}

/** Whether an array could not be made, for its length or for want of memory. */
export function isOutOfMemory(error: unknown): boolean {
  return error instanceof RangeError && /allocation failed|array length/i.test(error.message);
}
