"use strict";
// Draws the report from the JSON that html_data.py wrote. Only the open block is in the document.
// The user's text must stay text: build nodes with `make`, never from markup.

const PAGE = { entries: 100, blocks: 8, lines: 50 };
const HUES = [212, 145, 38, 330, 265, 180, 80, 10];
const MOST_ARROWS = 24;

const byId = (id) => document.getElementById(id);
const report = JSON.parse(byId("data").textContent);
const figure = (n) => n.toLocaleString("en-US");
const plural = (n, noun) => `${figure(n)} ${noun}${n === 1 ? "" : "s"}`;
const sum = (items, value) => items.reduce((total, item) => total + value(item), 0);
const ranked = (items) => [...items].sort((a, b) => b.stake - a.stake);

/** What is open: a list of entries, one of them, one of its blocks, and an operation. */
const view = { list: "functions", entry: null, block: null, grids: null, selected: null };

function make(tag, attributes, ...children) {
  const node = ["svg", "g", "path", "circle"].includes(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "onclick") node.addEventListener("click", value);
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

const quiet = (text) => make("span", { class: "quiet" }, text);

/** Append `size` of the items, and a button that appends more. */
function paged(parent, items, draw, size, from = 0) {
  const nodes = items.slice(from, from + size).map(draw);
  parent.append(...nodes);
  const left = items.length - from - size;
  if (left > 0) {
    const more = make("button", { class: "more" }, `${figure(left)} more…`);
    more.addEventListener("click", () => {
      more.remove();
      const [first] = paged(parent, items, draw, Math.max(size, PAGE.entries), from + size);
      (first.querySelector("button") ?? first).focus();
    });
    parent.append(more);
  }
  return nodes;
}

function markCurrent(parent, id) {
  for (const node of parent.children) {
    if (node.dataset.id === String(id)) node.setAttribute("aria-current", "true");
    else node.removeAttribute("aria-current");
  }
}

// Functions and loops

const blockName = (block) => block.label ?? `line ${block.line}`;
const change = ({ before, after }) => `${before || !after ? `${figure(before)} →` : "new,"} ${figure(after)}`;

function entryOf(id, name, owner, blocks) {
  const total = (key) => sum(blocks, (block) => block[key]);
  const [stake, before, after, bound] = ["stake", "before", "after", "bound"].map(total);
  return { id, name, owner, blocks, stake, before, after, bound };
}

function collectEntries() {
  const functions = [], loops = [];
  report.functions.forEach((owner, f) => {
    const at = [];
    for (const block of owner.blocks) {
      block.stake = block.runs * block.after;
      at[block.index] = block;
    }
    functions.push(entryOf(`f${f}`, owner.name, owner, owner.blocks));
    for (const [head, last] of owner.spans) {
      const body = at.slice(head, last + 1).filter(Boolean);
      if (!body.length) continue;
      loops.push(entryOf(`l${f}.${head}`, `${owner.name} / ${blockName(body[0])}`, owner, body));
    }
  });
  return { functions: ranked(functions), loops: ranked(loops) };
}

const entries = collectEntries();
const allStake = sum(entries.functions, (entry) => entry.stake) || 1;

function drawEntry(entry) {
  const share = (100 * entry.stake) / allStake;
  const bar = make("span", { class: "bar" });
  bar.style.width = `${share}%`;
  const gap = entry.after - entry.bound;
  const node = make(
    "button",
    { class: "entry", "data-id": entry.id, title: entry.name, onclick: () => go(entry) },
    make("b", {}, entry.name),
    make("span", {}, `${share > 0 && share < 1 ? "<1" : share.toFixed(0)}%`),
    quiet(`${change(entry)} cycles${gap ? `, gap ${figure(gap)}` : ""}`),
    bar,
  );
  if (entry === view.entry) node.setAttribute("aria-current", "true");
  return node;
}

function drawRanking() {
  const wanted = byId("filter").value.toLowerCase();
  const found = entries[view.list].filter((entry) => entry.name.toLowerCase().includes(wanted));
  byId("ranking").replaceChildren(...(found.length ? [] : [quiet(`No ${view.list}.`)]));
  paged(byId("ranking"), found, drawEntry, PAGE.entries);
  for (const list in entries) byId(`show-${list}`).setAttribute("aria-pressed", list === view.list);
}

function loopNote(loop) {
  if (loop.reason) return `Loop ${loop.label} is not pipelined: ${loop.reason}.`;
  return `Loop ${loop.label} is pipelined: ${figure(loop.cycles_per_iteration)} cycles an ` +
    `iteration, from ${loop.before}. The bound is ${figure(loop.bound)} (${loop.limit}).`;
}

function drawNotes({ loops, untouched }) {
  const groups = [
    [`Pipelining: ${plural(loops.length, "loop")}`, loops.map(loopNote)],
    [`Left as written: ${plural(untouched.length, "place")}`,
      untouched.map(({ line, reason }) => `Line ${line}: ${reason}.`)],
  ];
  byId("notes").replaceChildren(...groups.filter(([, lines]) => lines.length).map(([title, lines]) => {
    const list = make("ul", {});
    paged(list, lines, (line) => make("li", {}, line), PAGE.lines);
    const node = make("details", {}, make("summary", {}, title), list);
    node.open = lines.length <= 3;
    return node;
  }));
}

function drawChip(block) {
  const gap = block.optimal ? "" : make("span", { class: "gap" }, ` gap ${block.after - block.bound}`);
  const attributes = { class: "chip", "data-id": block.index, onclick: () => go(view.entry, block) };
  if (block === view.block) attributes["aria-current"] = "true";
  return make("button", attributes, blockName(block), " ", quiet(change(block)), gap);
}

/** Open an entry and one of its blocks: by default, the one with most cycles at stake. */
function show(entry, block) {
  const blocks = ranked(entry.blocks);
  view.block = block ?? blocks[0];
  if (entry !== view.entry) {
    view.entry = entry;
    byId("blocks").replaceChildren();
    paged(byId("blocks"), blocks, drawChip, PAGE.blocks);
    drawNotes(entry.owner);
    document.querySelector("main").scrollTo(0, 0);
  }
  markCurrent(byId("ranking"), entry.id);
  markCurrent(byId("blocks"), view.block?.index);
  drawBlock(view.block);
}

const address = (entry, block) => `#${entry.id}${block ? `/${block.index}` : ""}`;

function go(entry, block) {
  show(entry, block);
  location.hash = address(entry, view.block);
}

function followAddress() {
  if (view.entry && location.hash === address(view.entry, view.block)) return;
  const [id, index] = location.hash.slice(1).split("/");
  const list = id.startsWith("l") && entries.loops.length ? "loops" : "functions";
  const entry = entries[list].find((other) => other.id === id) ?? entries[list][0];
  view.list = list;
  drawRanking();
  if (entry) show(entry, entry.blocks.find((block) => String(block.index) === index));
  else drawBlock(undefined);
}

// One block, before and after

const hues = new Map();

function hueOf(column) {
  if (!hues.has(column)) hues.set(column, HUES[hues.size % HUES.length]);
  return hues.get(column);
}

function drawGrid(side, title, { columns, ops }, length) {
  const cells = Array.from({ length }, () => []);
  const colours = columns.map(hueOf);
  const buttons = ops.map(([text, cycle, column], index) => {
    const button = make("button", { class: "op", tabindex: index ? -1 : 0, title: text }, text);
    button.style.setProperty("--hue", colours[column]);
    button.operation = { side, index };
    return (cells[cycle][column] = button);
  });
  const width = Math.max(1, columns.length), body = make("tbody", {}), rows = [];
  for (let first = 0, last = 0; first < length; first = ++last) {
    let content = columns.map((_, n) => make("td", {}, cells[first][n] ?? ""));
    if (!cells[first].length) {
      while (cells[last + 1]?.length === 0) last++;
      if (last - first < 4) last = first;
      const word = report.interlocks ? "stall" : "nop";
      const text = last > first ? `${word} × ${last - first + 1}` : word;
      content = [make("td", { class: "idle", colspan: width }, text)];
    }
    const row = make("tr", {}, make("th", { scope: "row" }, first), ...content);
    rows.push({ row, first, last });
    body.append(row);
  }
  const heads = ["cycle", ...(columns.length ? columns : [""])];
  const node = make("div", { class: "side", id: side }, make(
    "table", {},
    make("caption", {}, title, " ", quiet(plural(length, "cycle"))),
    make("colgroup", {}, make("col", { class: "cycle" })),
    make("thead", {}, make("tr", {}, ...heads.map((name) => make("th", { scope: "col" }, name)))),
    body,
  ));
  node.style.setProperty("--columns", width);
  return { node, buttons, rows, ops };
}

function drawBlock(block) {
  view.selected = view.grids = null;
  if (!block) {
    byId("block").replaceChildren(make("p", {}, "There is no code to schedule here."));
    byId("details").replaceChildren();
    return;
  }
  const grids = (view.grids = {
    old: drawGrid("old", "Before", block.old, block.before),
    new: drawGrid("new", block.before ? "After" : "New block", block.new, block.after),
  });
  for (const index of block.limiting) grids.new.buttons[index].classList.add("limiting");
  const legend = block.limiting.length ? " · the operations in bold set the bound" : "";
  grids.new.node.querySelector("caption").append(quiet(legend));
  const verdict = block.optimal
    ? make("span", { class: "good" }, "proven optimal")
    : make("span", { class: "gap" }, `at most ${plural(block.after - block.bound, "cycle")} from optimal`);
  const runs = report.turns ? "" : `, runs ${plural(block.runs, "time")}`;
  byId("block").replaceChildren(
    make("h2", {}, `${view.entry.owner.name} / ${blockName(block)}`, " ", verdict, " ",
      quiet(`line ${block.line}, ${plural(block.new.ops.length, "operation")}${runs}`)),
    make("p", { id: "why" }, block.why),
    make("div", { class: "sides" }, block.before ? grids.old.node : "", grids.new.node),
  );
  select(null);
}

// The selected operation

/** The operations at the other end of an operation's arcs, looking through the graph's joins. */
function neighbours(block, index, forwards) {
  const [near, far] = forwards ? [0, 1] : [1, 0];
  const arcsAt = new Map(), found = new Map(), joins = new Set();
  for (const arc of block.arcs) {
    if (!arcsAt.has(arc[near])) arcsAt.set(arc[near], []);
    arcsAt.get(arc[near]).push(arc);
  }
  const pending = [[index, 0]];
  for (const [node, lagSoFar] of pending) {
    for (const arc of arcsAt.get(node) ?? []) {
      const other = arc[far], lag = lagSoFar + arc[2];
      if (other >= block.new.ops.length) {
        if (!joins.has(other)) pending.push([other, lag]);
        joins.add(other);
      } else if (other !== index && lag > (found.get(other)?.lag ?? -1)) {
        found.set(other, { index: other, lag, kind: arc[3], through: arc[4] });
      }
    }
  }
  return [...found.values()].sort((a, b) => a.index - b.index);
}

function drawArrows(index, needs, feeds) {
  const { node, buttons } = view.grids.new, origin = node.getBoundingClientRect();
  const arrow = (from, to, kind) => {
    const [a, b] = [from, to].map((n) => buttons[n].getBoundingClientRect());
    const [x1, x2] = [a, b].map((box) => box.right - origin.left - 8);
    const y1 = a.bottom - origin.top, y2 = (a.top < b.top ? b.top : b.bottom) - origin.top;
    const middle = a.top < b.top ? (y1 + y2) / 2 : y1 + 10;
    return make("g", { class: kind },
      make("path", { d: `M${x1} ${y1}C${x1} ${middle} ${x2} ${middle} ${x2} ${y2}` }),
      make("circle", { cx: x2, cy: y2, r: 3 }));
  };
  node.append(make("svg", { "aria-hidden": "true" },
    ...needs.slice(-MOST_ARROWS).map((other) => arrow(other.index, index, "needs")),
    ...feeds.slice(0, MOST_ARROWS).map((other) => arrow(index, other.index, "feeds"))));
}

function drawDependences(title, kind, others) {
  const list = make("ul", {}, others.length ? "" : make("li", {}, quiet("nothing in this block")));
  paged(list, others, ({ index, lag, kind, through }) => make("li", {}, make(
    "button", { onclick: () => moveTo("new", index) },
    make("code", {}, view.block.new.ops[index][0]), " ",
    quiet(`${kind}${through === kind ? "" : ` (${through})`}, ${plural(lag, "cycle")}`),
  )), PAGE.lines);
  return make("div", { id: kind }, make("h3", { class: kind }, title), list);
}

function drawOperation([text, , , line], ...sentences) {
  const source = report.source[line];
  return make("div", { id: "operation" },
    make("h3", {}, make("code", {}, text)),
    ...sentences.map((sentence) => make("p", {}, sentence)),
    source ? make("p", {}, quiet(`Line ${line}: `), make("code", {}, source)) : "");
}

function clearSelection() {
  const section = byId("block");
  section.querySelector("svg")?.remove();
  for (const node of section.querySelectorAll(".needs, .feeds, .window, [aria-pressed]")) {
    node.classList.remove("needs", "feeds", "window");
    node.removeAttribute("aria-pressed");
  }
}

function select(operation) {
  const { block, grids } = view, details = byId("details");
  clearSelection();
  view.selected = operation;
  if (!operation) {
    details.replaceChildren(make("p", { class: "quiet hint" },
      "Select an operation to see its dependences, its source line and the cycles in which it " +
      "could issue. In a grid, the arrow keys move and Escape clears."));
    return;
  }
  const inOld = operation.side === "old";
  const index = inOld ? block.twins[operation.index] : operation.index;
  const old = inOld ? operation.index : block.twins.indexOf(index);
  grids.old.buttons[old]?.setAttribute("aria-pressed", "true");
  if (index === null) {
    details.replaceChildren(drawOperation(block.old.ops[old], "It has moved out of this block, or is no longer needed."));
    return;
  }
  grids.new.buttons[index].setAttribute("aria-pressed", "true");
  const [needs, feeds] = [false, true].map((forwards) => neighbours(block, index, forwards));
  for (const other of needs) grids.new.buttons[other.index].classList.add("needs");
  for (const other of feeds) grids.new.buttons[other.index].classList.add("feeds");
  drawArrows(index, needs, feeds);
  const was = old < 0 ? "it is new to this block" : `before, in cycle ${block.old.ops[old][1]}`;
  const sentences = [`Issues in cycle ${block.new.ops[index][1]}; ${was}.`];
  if (block.windows.length) {
    const [release, latest] = block.windows[index];
    for (const { row, first, last } of grids.new.rows) {
      if (first <= latest && last >= release) row.classList.add("window");
    }
    const span = release === latest ? `cycle ${release} only` : `cycles ${release} to ${latest}`;
    sentences.push(`Window: ${span} (release date ${release}, modified deadline ${latest + 1}).`);
  }
  details.replaceChildren(
    drawOperation(block.new.ops[index], ...sentences),
    drawDependences("Waits for", "needs", needs),
    drawDependences("Holds up", "feeds", feeds),
  );
}

/** Select an operation, and make it its grid's one stop for the Tab key. */
function moveTo(side, index) {
  const { node, buttons } = view.grids[side];
  node.querySelector('[tabindex="0"]').tabIndex = -1;
  buttons[index].tabIndex = 0;
  buttons[index].focus();
  select({ side, index });
}

/** The nearest operation in a direction: along the cycle, or in the next cycle that has any. */
function step(ops, index, down, right) {
  const [, cycle, column] = ops[index];
  let best = index, least = Infinity;
  ops.forEach(([, otherCycle, otherColumn], other) => {
    const [rows, columns] = [otherCycle - cycle, otherColumn - column];
    const ahead = down ? rows * down > 0 : rows === 0 && columns * right > 0;
    const distance = Math.abs(rows) * ops.length + Math.abs(columns);
    if (ahead && distance < least) [best, least] = [other, distance];
  });
  return best;
}

function onGridKey(event) {
  if (!event.target.operation || event.altKey || event.ctrlKey || event.metaKey) return;
  const { side, index } = event.target.operation, { ops } = view.grids[side];
  const directions = { ArrowDown: [1, 0], ArrowUp: [-1, 0], ArrowRight: [0, 1], ArrowLeft: [0, -1] };
  if (event.key in directions) moveTo(side, step(ops, index, ...directions[event.key]));
  else if (event.key === "Home") moveTo(side, 0);
  else if (event.key === "End") moveTo(side, ops.length - 1);
  else if (event.key === "Escape") select(null);
  else return;
  event.preventDefault();
}

// Start

function drawHeader() {
  const { totals } = report;
  document.title = `${report.path} · vliwsched`;
  byId("file").append(report.path, " ", quiet(`on ${report.target} at -O${report.level}`));
  byId("totals").append(
    make("b", {}, change(totals)), ` ${report.interlocks ? "modelled " : ""}cycles, each block once · `,
    make("b", {}, `${figure(totals.optimal_blocks)} of ${figure(totals.blocks)}`),
    " blocks proven optimal",
  );
  byId("measure").append(report.turns
    ? `Share of cycles, estimated as if each loop ran ${report.turns} times.`
    : `Share of the ${figure(allStake)} cycles that this code executes.`);
}

for (const list in entries) {
  byId(`show-${list}`).addEventListener("click", () => {
    view.list = list;
    drawRanking();
  });
}
byId("filter").addEventListener("input", drawRanking);
byId("block").addEventListener("keydown", onGridKey);
byId("block").addEventListener("click", ({ target: { operation } }) => {
  if (operation) moveTo(operation.side, operation.index);
});
addEventListener("resize", () => view.selected && select(view.selected));
addEventListener("hashchange", followAddress);
drawHeader();
followAddress();
