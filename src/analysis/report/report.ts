/** `fit --report`: one self-contained page about a fit. The plotting library loads with this module. */
import { basename } from 'node:path';
import { writeWhole } from '../../data/write-file.js';
import { curveSection } from './curve-plot.js';
import { findingsSection, headlineOf, questionOf } from './findings.js';
import { heatMapSection } from './heat-map.js';
import { loadingsSection } from './loadings.js';
import { html, named, section, type Markup } from './markup.js';
import { pageOf } from './page.js';
import { proofSection, verdictOf } from './proof.js';
import { scoreSection } from './score-plot.js';
import { frequencySection, topSection } from './stability.js';
import type { Subject } from './subject.js';
import { varianceSection } from './variances.js';

export async function writeReport(path: string, subject: Subject): Promise<void> {
  const { result, table } = subject;
  // The page is made to be passed on, and its readers have no use for its author's folders.
  const source = basename(table.origin);
  const notes = result.notes.map((note) => html`<li>${note.replaceAll(table.origin, () => source)}</li>`);
  const { words, isProved } = verdictOf(result);
  const body = html`<header>
      <h1>${headlineOf(subject)}</h1>
      <p>
        <strong class="verdict ${isProved ? 'proved' : 'open'}">${words}</strong> Sparse PCA of
        ${named(source)}: ${questionOf(subject)}.
      </p>
    </header>
    <main>
      ${findingsSection(subject)} ${proofSection(subject)}
      ${result.components.length > 0 && (await figuresOf(subject))}
      ${
        notes.length > 0 &&
        section(
          'notes',
          'Notes',
          html`<ul>
            ${notes}
          </ul>`,
        )
      }
    </main>`;
  await writeWhole(path, pageOf(`Sparse PCA of ${source}`, body));
}

/** Two columns where there is room. Each flows on its own, since a section's height depends on the fit. */
async function figuresOf(subject: Subject): Promise<Markup> {
  const left = [await loadingsSection(subject), varianceSection(subject), await heatMapSection(subject)];
  const right = [
    await curveSection(subject),
    await scoreSection(subject),
    topSection(subject),
    frequencySection(subject),
  ];
  return html`<div>${left}</div>
    <div>${right}</div>`;
}
