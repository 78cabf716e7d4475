/** The parts of a page, other than its plots. */
import { type Content, type Html, markup } from "./html.js";
import type { Colour } from "./style.js";

export interface Headline {
  label: string;
  value: string;
  note: string;
}

export interface KeyEntry {
  label: string;
  colour: Colour;
  mark: string;
}

export interface Figure {
  title: string;
  /** One line that tells a newcomer how to read it. */
  caption: string;
}

export function headlines(items: readonly Headline[]): Html {
  const cards = items.map(
    ({ label, value, note }) =>
      markup`<div><dt>${label}</dt><dd class="value">${value}</dd><dd>${note}</dd></div>`,
  );
  return markup`<dl class="headlines">${cards}</dl>`;
}

export function notice(text: Content): Html {
  return markup`<p class="notice">${text}</p>`;
}

export function figure({ title, caption }: Figure, ...body: Content[]): Html {
  return markup`<figure><figcaption><h3>${title}</h3><p>${caption}</p></figcaption>${body}</figure>`;
}

/** Side by side where there is room. */
export function columns(...blocks: Content[]): Html {
  return markup`<div class="columns">${blocks}</div>`;
}

/** One above the other, as a single column. */
export function stack(...blocks: Content[]): Html {
  return markup`<div class="stack">${blocks}</div>`;
}

/** Entries that share a label appear once. */
export function key(entries: readonly KeyEntry[]): Html {
  const items = [...new Map(entries.map((entry) => [entry.label, entry])).values()].map(
    ({ label, colour, mark }) =>
      markup`<li><i class="${mark}" style="color: var(--${colour})"></i>${label}</li>`,
  );
  return markup`<ul class="key">${items}</ul>`;
}

export function nothingToShow(reason: string): Html {
  return markup`<p class="empty">${reason}</p>`;
}

export interface TableColumn {
  heading: string;
  numeric?: boolean;
}

export function table(layout: readonly TableColumn[], rows: readonly (readonly Content[])[]): Html {
  const classOf = (at: number): string => (layout[at].numeric ? "number" : "text");
  const head = layout.map(({ heading }, at) => markup`<th class="${classOf(at)}">${heading}</th>`);
  const body = rows.map(
    (row) =>
      markup`<tr>${row.map((cell, at) => markup`<td class="${classOf(at)}">${cell}</td>`)}</tr>`,
  );
  return markup`<div class="table" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function code(text: string): Html {
  return markup`<code>${text}</code>`;
}
