/** What every page shares. It follows the reader's choice of light or dark. */
export const PAGE_STYLE = `
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --ink: #1b2430; --soft: #586474; --rule: #dde1e7;
  --accent: #17698a; --on-accent: #fff; --wash: #eef2f5; --alarm: #a63d00; --alarm-wash: #fff3e8; }
@media screen and (prefers-color-scheme: dark) {
  :root { --page: #11151b; --card: #1a2029; --ink: #e4e8ee; --soft: #9ba7b7; --rule: #2e3744;
    --accent: #62b8dc; --on-accent: #0b1a22; --wash: #232b36; --alarm: #ffb27a; --alarm-wash: #35241a; }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { max-width: 1240px; margin: 0 auto; padding: 20px clamp(10px, 2.5vw, 28px) 48px; background: var(--page);
  color: var(--ink); font: 15px/1.45 system-ui, -apple-system, "Segoe UI", Roboto, Helvetica, Arial, sans-serif; }
header { display: flex; flex-wrap: wrap; align-items: baseline; gap: 2px 14px; margin-bottom: 16px; }
header p { margin: 0; color: var(--soft); }
.brand { color: var(--accent); font-weight: 650; font-size: 20px; white-space: nowrap; }
.brand svg { width: 24px; margin-right: 8px; vertical-align: -5px; }
h1 { margin: 0; font-size: 20px; font-weight: 650; }
h1, p { overflow-wrap: anywhere; }
h2 { margin: 28px 0 10px; font-size: 16px; font-weight: 650; }
h3 { margin: 0 0 6px; font-size: 14px; font-weight: 600; }
a { color: var(--accent); }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
.card { min-width: 0; margin: 0; padding: 12px 14px; border: 1px solid var(--rule); border-radius: 10px;
  background: var(--card); break-inside: avoid; }
.note { margin: 8px 0; color: var(--soft); font-size: 13px; }
.warning { margin: 10px 0; padding: 8px 12px; border-left: 3px solid var(--alarm); border-radius: 4px;
  background: var(--alarm-wash); font-size: 14px; }
.facts { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 10px; margin: 0 0 12px; }
.facts .card { padding: 9px 14px; }
.facts dt { color: var(--soft); font-size: 13px; }
.facts dd { margin: 0; font-size: 22px; font-weight: 620; font-variant-numeric: tabular-nums; }
.facts small { display: block; color: var(--soft); font-size: 12.5px; font-weight: 400; }
.facts dt, .facts small { line-height: 1.3; }
@media (max-width: 600px) {
  body { padding-top: 10px; }
  header { margin-bottom: 10px; }
  header p { font-size: 13px; }
  .brand, h1 { font-size: 17px; }
  .card { padding: 10px; }
  .facts { display: flex; flex-wrap: wrap; gap: 6px; }
  .facts .card { flex: 1 1 30%; padding: 7px 9px; }
  .facts dd { font-size: 17px; }
  .facts dt, .facts small { font-size: 11.5px; }
}
.facts .card:first-child dd { color: var(--accent); }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 360px), 1fr)); gap: 12px; margin: 12px 0; }
.figures svg { display: block; width: 100%; height: auto; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 10px; text-align: right; white-space: nowrap; }
td { vertical-align: top; }
td small { display: block; white-space: nowrap; color: var(--soft); font-size: 11.5px; line-height: 1.2; }
th { color: var(--soft); font-weight: 550; }
tbody tr { border-top: 1px solid var(--rule); }
th:first-child, td:first-child { padding-left: 0; text-align: left; }
`;
