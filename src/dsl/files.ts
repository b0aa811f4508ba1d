import type { Diagnostic } from './diagnostic.js';
import { fail } from './fault.js';
import { abandon, MAX_FILES, MAX_INCLUDE_DEPTH } from './limits.js';
import type { Word } from './parse/tree.js';
import type { Source } from './syntax.js';

/**
 * Finds the file that `from` includes as `path`. One file must always get the same `file` string. Where the path
 * leads to something that is no model file, `found` says what, as in `a folder`.
 */
export type IncludeResolver = (path: string, from: Source) => Source | { readonly found: string } | undefined;

const FILE_HELP = 'name a file that ends in .spca; data comes in through `param`';

/** A byte-order mark would shift the columns of the first line. */
function withoutMark(source: Source): Source {
  return source.text.startsWith('\uFEFF') ? { ...source, text: source.text.slice(1) } : source;
}

/** The files of one model, and the order in which their text is spliced together. */
export class Files {
  readonly root: Source;
  /** The files being read, outermost first. */
  private readonly open: string[];
  /** For each file, the offsets of the includes that lead to it. */
  private readonly routes = new Map<string, readonly number[]>();

  constructor(
    root: Source,
    private readonly resolve: IncludeResolver | undefined,
  ) {
    this.root = withoutMark(root);
    this.open = [root.file];
    this.routes.set(root.file, []);
  }

  /** Calls `read` on the file, unless the model has it already. Fails if the file's contents stay unknown. */
  include({ text: path, span }: Word, diagnostics: Diagnostic[], read: (source: Source) => void): void {
    if (!path.endsWith('.spca')) fail('bad-include', span, `"${path}" is not a model file`, FILE_HELP);
    if (this.open.length > MAX_INCLUDE_DEPTH) {
      const message = `includes are nested more than ${MAX_INCLUDE_DEPTH} deep`;
      fail('too-deep', span, message, 'include the files side by side from the main model');
    }
    const source = this.resolve?.(path, span.source);
    if (source === undefined) {
      const help = 'give its path from the folder of this file, or from the shipped models folder';
      fail('missing-include', span, `cannot find "${path}"`, help);
    }
    if ('found' in source)
      fail('bad-include', span, `"${path}" is ${source.found}, not a model file`, FILE_HELP);
    const { file } = source;
    if (this.open.includes(file)) {
      const cycle = [...this.open.slice(this.open.indexOf(file)), file].join(' -> ');
      const help = 'remove this include, or move what the files share into another';
      diagnostics.push({ code: 'include-cycle', span, message: `the includes form a cycle: ${cycle}`, help });
    }
    if (this.routes.has(file)) return;
    if (this.routes.size === MAX_FILES) {
      const message = `this takes the model past the limit of ${MAX_FILES} files`;
      abandon(diagnostics, span, message, 'join some of them');
    }
    this.routes.set(file, [...(this.routes.get(span.source.file) ?? []), span.start]);
    this.open.push(file);
    read(withoutMark(source));
    this.open.pop();
  }

  /** Sorts diagnostics as if each file stood in place of its include, and keeps one of a kind at each place. */
  inReadingOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
    const unique = new Map<string, { place: number[]; diagnostic: Diagnostic }>();
    for (const diagnostic of diagnostics) {
      const { source, start } = diagnostic.span;
      const place = [...(this.routes.get(source.file) ?? []), start];
      const key = `${diagnostic.code} ${place.join()}`;
      if (!unique.has(key)) unique.set(key, { place, diagnostic });
    }
    return [...unique.values()]
      .sort(({ place: first }, { place: second }) => {
        const level = first.findIndex((offset, depth) => offset !== second[depth]);
        return level < 0 ? first.length - second.length : first[level] - (second.at(level) ?? -1);
      })
      .map(({ diagnostic }) => diagnostic);
  }
}
