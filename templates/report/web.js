"use strict";
const controls = document.getElementById("controls");
const list = document.getElementById("list");
const assets = [...list.children];
const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
const texts = new Map(assets.map((asset) => [asset, asset.textContent.toLowerCase()]));
const orders = {
  priority: (a, b) => a.dataset.priority - b.dataset.priority,
  tag: (a, b) => collator.compare(a.dataset.tag, b.dataset.tag),
  area: (a, b) => collator.compare(a.dataset.area, b.dataset.area) || orders.tag(a, b),
};

function show() {
  const { search, verdict, rule, area, order } = Object.fromEntries(new FormData(controls));
  const words = search.toLowerCase().split(/\s+/);
  for (const asset of assets) {
    const data = asset.dataset;
    asset.hidden = !(
      (!verdict || data.verdict === verdict) &&
      (!rule || data.fails.split(" ").includes(rule)) &&
      (!area || data.area === area) &&
      words.every((word) => texts.get(asset).includes(word))
    );
  }
  list.append(...[...assets].sort(orders[order]));
  document.getElementById("shown").textContent = assets.filter((asset) => !asset.hidden).length;
}

// A link to a sheet must work even when the filters hide its asset.
function reveal(address) {
  const target = document.getElementById(address.slice(1));
  if (!assets.includes(target)) return;
  if (target.hidden) {
    controls.reset();
    show();
  }
  target.open = true;
  target.scrollIntoView();
}

const areas = new Set(assets.map((asset) => asset.dataset.area).filter(Boolean));
for (const area of [...areas].sort(collator.compare)) controls.area.add(new Option(area, area));
for (const type of ["input", "change"]) controls.addEventListener(type, show);
controls.addEventListener("submit", (event) => event.preventDefault());
document.addEventListener("click", (event) => reveal(event.target.closest("a")?.hash ?? ""));
show();
reveal(location.hash);
