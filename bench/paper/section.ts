/** What the sections of the reproduction share. */
import { instances, type Instance } from '../instances.js';
import { startTable, tableRow, type Options } from '../report.js';
import type { Rows } from './published.js';

export interface Output {
  /** The section's region of the page. */
  readonly markdown: string;
  /** SVG text by file name. */
  readonly figures?: Readonly<Record<string, string>>;
}

export type PaperSection = (options: Options) => Promise<Output>;

/** Every run takes one core. */
export const ONE_THREAD = { threads: 1 } as const;

/** The instances of a published table that match the pattern, each with its row. */
export function rowsOf<Row>(table: Rows<Row>, only: RegExp): [Instance, Row][] {
  return instances(only)
    .map((instance): [Instance, Row] => [instance, table[`${instance.name} ${instance.k}`]])
    .filter(([, row]) => row !== undefined);
}

/** A Markdown table that prints its rows as they come, and keeps them for the page. */
export class PageTable {
  private readonly lines: string[];
  private readonly print: (...cells: (string | number)[]) => void;

  constructor(
    title: string,
    private readonly caption: string,
    columns: readonly string[],
  ) {
    this.print = startTable(`${title}. ${caption}`, columns);
    this.lines = [tableRow(columns), tableRow(columns.map(() => '---'))];
  }

  add(...cells: (string | number)[]): void {
    this.print(...cells);
    this.lines.push(tableRow(cells));
  }

  get markdown(): string {
    return [this.caption, '', ...this.lines].join('\n');
  }
}
