/** What the charts take from the page, and put into it. */

const theme = getComputedStyle(document.documentElement);

export function colour(name: string): string {
  return theme.getPropertyValue(`--${name}`).trim();
}

export function append(
  parent: Element,
  tag: string,
  className: string,
  text: string = "",
): HTMLElement {
  const child = Object.assign(document.createElement(tag), { className, textContent: text });
  return parent.appendChild(child);
}

export function withUnit(label: string, unit: string): string {
  return unit === "" ? label : `${label} (${unit})`;
}
