import { kindOf } from './cells.js';

/** The cells of the column that may hold row names. What the notes need of them is known without keeping them. */
export class RowLabels {
  /** Since `forget` was last called. */
  kept: string[] = [];
  /** Of those that are kept. */
  characters = 0;
  last = '';
  hasAny = false;
  private count = 0;
  private areNumbers = true;
  /** The number that the labels count up from, as pandas does from 0 and R from 1; NaN if they do not. */
  private start = NaN;

  add(label: string): void {
    this.kept.push((this.last = label));
    this.characters += label.length;
    this.hasAny ||= label !== '';
    if (!this.areNumbers) return;
    this.areNumbers = kindOf(label) === 'number';
    if (this.count === 0) this.start = label === '1' ? 1 : 0;
    if (label !== String(this.start + this.count++)) this.start = NaN;
  }

  forget(): void {
    this.kept = [];
    this.characters = 0;
  }

  /** Whether they are numbers other than that plain count. */
  get lookMeasured(): boolean {
    return this.areNumbers && Number.isNaN(this.start);
  }
}
