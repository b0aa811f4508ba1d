/** Whether the first column of a table rises by one from each row to the next. */
export class RowCounter {
  isCounting = true;
  private first = NaN;
  private rows = 0;

  /** The next rows, one after another. */
  add(entries: Float64Array, columns: number): this {
    for (let at = 0; at < entries.length && this.isCounting; at += columns) {
      if (this.rows === 0) this.first = entries[0];
      this.isCounting = entries[at] === this.first + this.rows++;
    }
    return this;
  }
}
