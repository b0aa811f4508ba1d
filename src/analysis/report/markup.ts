/** HTML in which a plain string is always text. Only the tag `html` and the charts make markup. */

export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** Characters that show nothing, and could reverse or break the text around them. */
const INVISIBLE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu;

/** The text with those characters spelled out, as the terminal shows them. */
export function visible(text: string): string {
  return text.replace(
    INVISIBLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function sourceOf(content: Content): string {
  if (content === false || content === undefined) return '';
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(sourceOf).join('');
  return visible(String(content)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...contents: readonly Content[]): Markup {
  return new Markup(parts.map((part, at) => part.replace(/\n\s+/g, '\n') + sourceOf(contents[at])).join(''));
}

/** A name from the user's file. Isolated, so that a right-to-left script does not reorder its neighbours. */
export function named(name: string): Markup {
  return html`<bdi>${name}</bdi>`;
}

export function section(id: string, heading: string, ...contents: readonly Content[]): Markup {
  return html`<section id="${id}">
    <h2>${heading}</h2>
    ${contents}
  </section>`;
}

/** Says why a chart is not there. */
export function absence(reason: string): Markup {
  return html`<p class="absent">${reason}</p>`;
}

/** Sentences, of which those that do not apply are false. Flags and commands in them are set as code. */
export function paragraph(...sentences: readonly (string | false | undefined)[]): Markup {
  const pieces = sentences
    .filter(Boolean)
    .join(' ')
    .split(/(--method exact|--[a-z-]+|spca path)/);
  return html`<p>${pieces.map((piece, at) => (at % 2 === 1 ? html`<code>${piece}</code>` : piece))}</p>`;
}

/** The first cell of each row is its heading. */
export function table(heads: readonly string[], rows: readonly (readonly Content[])[]): Markup {
  const line = ([first, ...others]: readonly Content[]): Markup =>
    html`<tr>
      <th scope="row">${first}</th>
      ${others.map((cell) => html`<td>${cell}</td>`)}
    </tr>`;
  return html`<div class="table">
    <table>
      <thead>
        <tr>
          ${heads.map((head) => html`<th scope="col">${head}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${rows.map(line)}
      </tbody>
    </table>
  </div>`;
}

export function folded(summary: string, content: Content): Markup {
  return html`<details>
    <summary>${summary}</summary>
    ${content}
  </details>`;
}
