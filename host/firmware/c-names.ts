/** How the definitions' names are spelt in C. */

export function snakeCase(name: string): string {
  return name.replace(/([a-z])([A-Z])/g, "$1_$2").toLowerCase();
}

export function macro(name: string): string {
  return `ADS_${snakeCase(name).toUpperCase()}`;
}

export function comment(text: string): string {
  return `/* ${text.replaceAll("*/", "* /")} */`;
}
