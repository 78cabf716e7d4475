/** Markup that is safe by construction: whatever is not already `Html` is escaped. */

export class Html {
  /** Only for markup that this program wrote. */
  constructor(readonly markup: string) {}
}

/** Null, undefined and false are left out, so that a part can be conditional. */
export type Content = Html | string | number | null | undefined | false | readonly Content[];

/** The tag is not called `html`, because Prettier would reflow such templates and add white space. */
export function markup(literals: TemplateStringsArray, ...parts: Content[]): Html {
  return new Html(literals.reduce((text, literal, at) => text + render(parts[at - 1]) + literal));
}

/** Data for the page's script. With no `<` left, nothing in it can end the element. */
export function embeddedJson(value: unknown): Html {
  const json = JSON.stringify(value).replaceAll("<", "\\u003c");
  return new Html(`<script type="application/json">${json}</script>`);
}

function render(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === null || content === undefined || content === false) return "";
  if (typeof content === "object") return content.map(render).join("");
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
