/** Just enough to write XML: elements that hold text or other elements. */

export interface XmlElement {
  tag: string;
  /** An attribute that is undefined is left out. */
  attributes: Record<string, string | number | boolean | undefined>;
  content: string | readonly XmlElement[];
}

export function element(
  tag: string,
  attributes: XmlElement["attributes"] = {},
  content: XmlElement["content"] = [],
): XmlElement {
  return { tag, attributes, content };
}

export function xmlDocument(root: XmlElement): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${render(root, "")}`;
}

function render({ tag, attributes, content }: XmlElement, indent: string): string {
  const pairs = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ` ${name}="${escape(String(value))}"`);
  const opening = `${indent}<${tag}${pairs.join("")}`;
  if (content.length === 0) return `${opening}/>\n`;
  if (typeof content === "string") return `${opening}>${escape(content)}</${tag}>\n`;
  const children = content.map((child) => render(child, `${indent}  `));
  return `${opening}>\n${children.join("")}${indent}</${tag}>\n`;
}

function escape(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
