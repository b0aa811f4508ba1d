/** A fault in a user's file or array. The message gives the place, the cause and what to do. */
export class DataError extends Error {
  override readonly name = 'DataError';
}
