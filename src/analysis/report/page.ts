/** The frame of the page: its style, and a policy that lets it run no script and ask for nothing. */
import { createHash } from 'node:crypto';
import { html, Markup, type Content } from './markup.js';

const STYLE = `
html { color: #1f2933; background: white; font: 15px/1.45 system-ui, sans-serif; text-size-adjust: 100%; }
body { max-width: 60rem; margin: 0 auto; padding: 1.25rem 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.45rem; line-height: 1.2; margin: 0 0 0.4rem; }
h2 { font-size: 1.05rem; margin: 0 0 0.6rem; padding-top: 0.5rem; border-top: 1px solid #d5dae0; }
h3 { font-size: 0.95rem; margin: 0 0 0.2rem; }
p, ul, figure, details, .chart, .table { margin: 0 0 0.6rem; }
ul { padding-left: 1.2rem; }
main { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(24rem, 100%), 1fr)); gap: 0 2.5rem; }
main > * { min-width: 0; }
section { margin-bottom: 1rem; }
#notes { grid-column: 1 / -1; }
header { margin-bottom: 1rem; }
header p, summary, .absent, .chart ~ p, figure ~ p, .table ~ p { color: #52606d; font-size: 0.87rem; }
section p bdi { font-weight: 600; }
.verdict { display: inline-block; margin-right: 0.5rem; padding: 0.1rem 0.6rem; border: 1px solid; border-radius: 1rem; }
.proved { color: #14612f; background: #e6f5ea; }
.open { color: #7a4100; background: #fff4e0; }
svg { display: block; max-width: 100%; height: auto; overflow: visible; }
code { font-size: 0.9em; white-space: nowrap; }
summary { cursor: pointer; }
.table { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 0.87rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 0 0.2rem 0.5rem; border-bottom: 1px solid #eceff2; text-align: right; }
thead th, td { overflow-wrap: normal; }
tbody th { font-weight: normal; }
th:first-child { padding-left: 0; text-align: left; }
@media (max-width: 26rem) { table { font-size: 0.78rem; } }
@media print {
  html { font-size: 11px; }
  body { padding: 0; }
  .chart, tr { break-inside: avoid; }
  h2, h3, summary { break-after: avoid; }
  details::details-content { content-visibility: visible; }
}
`;

export function pageOf(title: string, body: Content): string {
  const digest = createHash('sha256').update(STYLE).digest('base64');
  const policy = `default-src 'none'; style-src 'sha256-${digest}'; base-uri 'none'; form-action 'none'`;
  // The digest is of the element's exact text, so no formatter may lay that out.
  const style = new Markup(`<style>${STYLE}</style>`);
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${policy}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title}</title>
        ${style}
      </head>
      <body>
        ${body}
      </body>
    </html>`;
  return `${page.source}\n`;
}
