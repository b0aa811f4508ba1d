/** Line charts as small SVG files, whose colours suit a light page and a dark one. */
import { parse, View } from 'vega';
import { compile, type TopLevelSpec } from 'vega-lite';

export interface Axis {
  readonly title: string;
  readonly type?: 'linear' | 'log';
  /** A d3 number format. */
  readonly format?: string;
}

export interface Series {
  readonly name: string;
  /** In the order in which they are joined. */
  readonly points: readonly (readonly [x: number, y: number])[];
}

/** This grey has a contrast of over 4 against both white and near black. */
const INK = '#777d85';
const COLOURS = ['#2b83d6', '#e0620d', '#12a07a', '#c862a8', '#b08c00'];

/** Curves that coincide stay apart by their markers. */
const SHAPES = ['circle', 'square', 'triangle-up', 'diamond', 'triangle-down'];

export async function lineChart(series: readonly Series[], across: Axis, up: Axis): Promise<string> {
  const domain = series.map(({ name }) => name);
  const position = (field: string, { title, type = 'linear', format }: Axis) =>
    ({
      field,
      type: 'quantitative',
      title,
      scale: { type },
      axis: { format, tickCount: type === 'log' ? 3 : 6 },
    }) as const;
  const specification: TopLevelSpec = {
    width: 360,
    height: 260,
    background: 'transparent',
    data: {
      values: series.flatMap(({ name, points }) => points.map(([x, y], order) => ({ name, x, y, order }))),
    },
    encoding: {
      x: position('x', across),
      y: position('y', up),
      color: { field: 'name', title: null, scale: { domain, range: COLOURS } },
    },
    layer: [
      { mark: { type: 'line', strokeWidth: 1.5 }, encoding: { order: { field: 'order' } } },
      {
        mark: { type: 'point', size: 36, strokeWidth: 1.2, opacity: 1 },
        encoding: { shape: { field: 'name', title: null, scale: { domain, range: SHAPES } } },
      },
    ],
    config: {
      aria: false,
      view: { stroke: null },
      axis: {
        domainColor: INK,
        tickColor: INK,
        gridColor: INK,
        gridOpacity: 0.2,
        labelColor: INK,
        labelFontSize: 12,
        titleColor: INK,
        titleFontSize: 12,
      },
      legend: { labelColor: INK, labelFontSize: 12 },
    },
  };
  const svg = await new View(parse(compile(specification).spec), { renderer: 'none' }).toSVG();
  return `${compact(svg)}\n`;
}

/** Drops what only a script or a style sheet would use, and digits far below a pixel. */
function compact(svg: string): string {
  return svg
    .replace(/<path class="(?:back|fore)ground"[^>]*\/>/g, '')
    .replace(/ (?:class|role|aria-[a-z]+|pointer-events)="[^"]*"/g, '')
    .replace(/ (?:d|transform)="[^"]*"/g, (geometry) => geometry.replace(/(\.\d\d)\d+/g, '$1'));
}
