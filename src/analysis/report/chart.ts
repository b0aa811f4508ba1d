/**
 * Vega-Lite specifications to inline SVG. Vega compiles titles, field names and scale domains into code, so a name
 * from the user's file may appear only as a value in `data`, drawn by a text mark.
 */
import { Error as ERRORS_ONLY, logger, parse, View } from 'vega';
import { compile, type Config, type TopLevelSpec } from 'vega-lite';
import { html, Markup, visible } from './markup.js';

/** Blue and orange stay apart under the common kinds of colour blindness. */
export const POSITIVE = '#2166ac';
export const NEGATIVE = '#c8570b';
export const INK = '#1f2933';
export const FAINT = '#d5dae0';

/** With its axes, a plot of this size fits a phone at nearly full scale. */
export const PLOT = { width: 330, height: 220 } as const;

/** The room for a name, which `shortened` keeps to. */
export const LABEL_WIDTH = 132;

const CONFIGURATION: Config = {
  aria: false,
  font: 'sans-serif',
  padding: 4,
  view: { stroke: null },
  text: { color: INK, fontSize: 11 },
  axis: {
    gridColor: '#eceff2',
    labelColor: INK,
    labelFontSize: 11,
    titleColor: INK,
    titleFontWeight: 'normal',
  },
  legend: {
    orient: 'bottom',
    labelColor: INK,
    labelFontSize: 11,
    titleColor: INK,
    titleFontWeight: 'normal',
  },
};

/** `description` stands for the picture in a screen reader. */
export async function draw(description: string, specification: TopLevelSpec): Promise<Markup> {
  // The library prints nothing, and Vega would warn of harmless things such as a scale with one value.
  const quiet = logger(ERRORS_ONLY);
  const { spec } = compile(specification, { config: CONFIGURATION, logger: quiet });
  const view = new View(parse(spec), { renderer: 'none', logger: quiet });
  try {
    const svg = new Markup(compact(await view.toSVG()));
    return html`<div class="chart" role="img" aria-label="${description}">${svg}</div>`;
  } finally {
    view.finalize();
  }
}

/** Drops what only a script would use, and digits far below a pixel. Text is escaped, so it is never in a tag. */
function compact(svg: string): string {
  return svg.replace(/<[^>]*>/g, (tag) =>
    tag.replace(/ (?:class|role|aria-[a-z]+|pointer-events)="[^"]*"/g, '').replace(/(\.\d\d\d)\d+/g, '$1'),
  );
}

/** Roughly, in pixels. Without a canvas Vega guesses a third too much, which would shrink the charts on a phone. */
export function widthOf(label: string): number {
  const each = (character: string): number =>
    character > '\u2e7f' || /[MWm@]/.test(character) ? 11 : /[\p{Lu}\d]/u.test(character) ? 7.5 : 6.2;
  return Array.from(label).reduce((sum, character) => sum + each(character), 0);
}

/** A name that fits a chart. Long names often differ only at one end, so the middle goes. */
export function shortened(name: string): string {
  const characters = Array.from(visible(name));
  let label = characters.join('');
  for (let kept = Math.min(10, Math.floor(characters.length / 2)); widthOf(label) > LABEL_WIDTH; kept--)
    label = `${characters.slice(0, kept).join('')}…${characters.slice(-kept).join('')}`;
  return label;
}

/** An axis format: Vega's own writes every digit of a very large or small number. */
export function formatFor(values: readonly number[]): { format?: string } {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return largest >= 1e6 || (largest > 0 && largest < 1e-3) ? { format: '.2~e' } : {};
}

/** Two decimals, with a true minus sign as on the axes, and none on a zero. */
export function brief(value: number): string {
  return (Number(value.toFixed(2)) + 0).toFixed(2).replace('-', '−');
}
