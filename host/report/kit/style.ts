/** The look of every report. */

/** Told apart with the common kinds of colour blindness. */
const PALETTE = {
  blue: "#1565c0",
  sky: "#56a8e0",
  orange: "#e08a00",
  green: "#00896b",
  red: "#d1242f",
  purple: "#8250df",
  grey: "#9aa5b1",
} as const;

export type Colour = keyof typeof PALETTE;

const COLOURS: readonly Colour[] = ["blue", "orange", "green", "purple", "red", "sky", "grey"];

/** For series whose colour means nothing of itself. They repeat after seven. */
export function nthColour(index: number): Colour {
  return COLOURS[index % COLOURS.length];
}

const COLOUR_VARIABLES = Object.entries(PALETTE).map(([name, value]) => `--${name}: ${value};`);

export const STYLE = `
:root {
  ${COLOUR_VARIABLES.join(" ")}
  --ink: #1b2733; --muted: #566573; --rule: #e1e6ec; --paper: #ffffff; --desk: #f4f6f9;
  color-scheme: light; scroll-padding-top: 4rem;
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--desk); color: var(--ink); font: 15px/1.45 system-ui, sans-serif; }
header, main, footer, nav > div { max-width: 72rem; margin: 0 auto; padding: 0 clamp(.6rem, 3vw, 2rem); }
header { padding-block: 2rem 1rem; }
footer { padding-block: 1.5rem; font-size: .85rem; }
h1 { margin: 0; font-size: clamp(1.4rem, 4vw, 1.9rem); line-height: 1.2; overflow-wrap: anywhere; }
h2 { margin: 2rem 0 .75rem; font-size: 1.25rem; }
h3 { margin: 0; font-size: 1rem; }
header p, figcaption p { margin: .2rem 0 0; }
header p, figcaption p, footer, dt, dd, th, .key, .empty, .readout { color: var(--muted); }
figcaption p { font-size: .88rem; }
code { font-family: ui-monospace, monospace; font-size: .85em; }
td:last-child code { overflow-wrap: anywhere; }
.setting { white-space: pre-line; overflow-wrap: anywhere; }

nav { position: sticky; top: 0; z-index: 1; background: var(--desk); border-bottom: 1px solid var(--rule); }
nav > div { display: flex; gap: 1rem; align-items: center; justify-content: space-between; min-height: 2.9rem; }
.links { display: flex; gap: 1.2rem; overflow-x: auto; white-space: nowrap; }
.links a { color: var(--blue); text-decoration: none; padding: .5rem 0; }
.zoom { display: flex; gap: .25rem; }
.zoom button {
  min-width: 2rem; height: 2rem; border: 1px solid var(--rule); border-radius: 6px;
  background: var(--paper); color: inherit; font: inherit; cursor: pointer;
}
.zoom button:hover { border-color: var(--blue); }

figure, .headlines > div { background: var(--paper); border: 1px solid var(--rule); border-radius: 10px; }
figure { margin: 0 0 1rem; padding: clamp(.6rem, 2vw, 1.1rem); min-width: 0; }
.columns { display: grid; column-gap: 1rem; grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr)); }
.stack { display: grid; min-width: 0; }
.headlines { display: grid; gap: .75rem; margin: 1.25rem 0 0; grid-template-columns: repeat(3, 1fr); }
.headlines > div { padding: .75rem 1rem; }
dt, dd { margin: 0; font-size: .85rem; }
dd.value { color: var(--ink); font-size: clamp(1.25rem, 4vw, 1.7rem); font-weight: 650; }
.notice { margin: 1.25rem 0 0; padding: .7rem 1rem; border-left: 4px solid var(--orange); border-radius: 4px; background: #fff4de; }
.alarm { color: var(--red); }
.empty { margin: 1rem 0 .25rem; font-style: italic; }

.key { display: flex; flex-wrap: wrap; gap: .1rem 1.1rem; margin: .5rem 0 0; padding: 0; list-style: none; font-size: .82rem; }
.key i { display: inline-block; width: 16px; height: 2px; margin-right: .4rem; background: currentColor; vertical-align: middle; }
.key .dashes { height: 0; border-top: 2px dashed; background: none; }
.key .bar { width: 10px; height: 10px; }
.key .band { height: 10px; opacity: .3; }
.key .dots { width: 7px; height: 7px; border-radius: 50%; }
.key .rings { width: 9px; height: 9px; border: 2px solid; border-radius: 50%; background: none; }
.key .marker { width: 0; height: 13px; border-left: 2px dashed; background: none; }
.key .top, .key .bottom { width: 8px; height: 8px; clip-path: polygon(0 0, 100% 0, 50% 100%); }
.key .bottom { rotate: 180deg; }
.panel-head { display: flex; gap: 1rem; justify-content: space-between; margin-top: .4rem; font-size: .82rem; white-space: nowrap; }
.readout { overflow: hidden; text-overflow: ellipsis; font-variant-numeric: tabular-nums; }
.u-select { background: #1565c022; }

.bars { display: grid; grid-template-columns: fit-content(45%) 1fr; gap: .4rem .7rem; align-items: center; margin-top: .5rem; font-size: .82rem; }
.bars > b { grid-column: 2; }
.bars > span { text-align: right; }
.bars > div { padding-right: 5.5rem; border-left: 1px solid var(--muted); }
.bars p { display: flex; align-items: center; margin: 1px 0; line-height: 1.15; white-space: nowrap; font-variant-numeric: tabular-nums; }
.bars i { flex: none; height: .85rem; margin-right: .4rem; background: currentColor; print-color-adjust: exact; }
.bars .cut { mask-image: linear-gradient(to right, #000 80%, transparent); }

.sky { display: block; width: 100%; max-width: 30rem; margin: 0 auto; }
.sky .grid { fill: none; stroke: #c9d1da; stroke-width: 2; }
.sky .cloud { fill: none; stroke-width: 5; stroke-linecap: round; opacity: .6; }
.sky text { fill: var(--muted); font-size: 24px; text-anchor: middle; dominant-baseline: central; paint-order: stroke; stroke: var(--paper); stroke-width: 6; }
.sky .cells path { stroke: var(--paper); stroke-width: 1; }
.trio { display: grid; gap: 0 1rem; grid-template-columns: repeat(auto-fit, minmax(min(16rem, 100%), 1fr)); }
.trio h4 { margin: .8rem 0 0; font-size: .88rem; text-align: center; }
.trio .sky text { font-size: 34px; }
.scale { display: flex; gap: .5rem; align-items: center; justify-content: center; margin: .2rem 0; color: var(--muted); font-size: .82rem; }
.scale i { width: 7rem; height: 10px; border: 1px solid var(--rule); }
.sky .badge circle { fill: var(--paper); stroke-width: 4; }
.sky .badge text { fill: var(--ink); font-size: 22px; stroke: none; }

.table { max-height: 30rem; margin-top: .6rem; overflow: auto; }
.whole .table { max-height: none; }
table { width: 100%; border-collapse: collapse; font-size: .86rem; }
th { position: sticky; top: 0; background: var(--paper); font-weight: 600; text-align: left; }
th, td { padding: .3rem .5rem; border-bottom: 1px solid var(--rule); vertical-align: baseline; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }

@media (max-width: 40rem) {
  .headlines { grid-template-columns: 1fr 1fr; gap: .5rem; }
  .headlines > div { padding: .6rem .7rem; }
  nav > div { gap: .5rem; }
  .links { gap: .9rem; }
  .zoom { gap: .15rem; }
  table { font-size: .78rem; }
  th, td { padding: .3rem; }
}
@media print {
  body { background: none; }
  nav { display: none; }
  figure { break-inside: avoid; }
  .table { max-height: none; }
}
`;
