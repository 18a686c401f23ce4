// A schedule before and after, of a block or of a kernel, and the operation that is selected in it.

const MOST_ARROWS = 24;
const LONG_WAIT = 4;

/** The open schedule: its `view`, its two `grids`, and for a kernel each operation's `stages`. */
const open = { view: null, grids: null, stages: null, selected: null };
const unitHues = new Map();

function unitHue(column) {
  if (!unitHues.has(column)) unitHues.set(column, hue(unitHues.size));
  return unitHues.get(column);
}

/** A grid without columns lists each cycle's operations. `hueOf` may leave one without a colour. */
function drawGrid(side, title, note, { rows: length, columns, ops }, hueOf) {
  const cells = Array.from({ length }, () => []);
  const buttons = ops.map(([text, cycle, column], index) => {
    const button = make("button", { class: "op", tabindex: index ? -1 : 0 }, text);
    const own = hueOf(index);
    if (own === undefined) button.classList.add("plain");
    else button.style.setProperty("--hue", own);
    button.operation = { side, index };
    return (cells[cycle][column] = button);
  });
  const width = Math.max(1, columns.length), body = make("tbody", {}), rows = [];
  for (let first = 0, last = 0; first < length; first = ++last) {
    let content = columns.length
      ? columns.map((_, n) => make("td", {}, cells[first][n] ?? ""))
      : [make("td", {}, ...cells[first])];
    if (!cells[first].length) {
      while (cells[last + 1]?.length === 0) last++;
      if (last - first < LONG_WAIT) last = first;
      const word = report.interlocks ? "stall" : "nop";
      const text = last > first ? `${word} × ${last - first + 1}` : word;
      content = [make("td", { class: "idle", colspan: width }, text)];
    }
    const row = make("tr", {}, make("th", { scope: "row" }, first), ...content);
    rows.push({ row, first, last });
    body.append(row);
  }
  const heads = ["cycle", ...(columns.length ? columns : [""])];
  const head = make("tr", {}, ...heads.map((name) => make("th", { scope: "col" }, name)));
  const sheet = make("div", { class: "sheet" },
    make("table", { "aria-label": title }, make("thead", {}, head), body));
  const node = make("div", { class: "side", id: side, "--columns": width },
    make("h3", {}, title, " ", quiet(note)), make("div", { class: "scroll" }, sheet));
  return { node, sheet, buttons, rows, ops };
}

/** Return both grids. An operation has the colour of its stage if it has one, else of its unit. */
function drawSchedule(view, titles, stages = null) {
  const newHue = (index) => stages
    ? stages[index] === null ? undefined : hue(stages[index])
    : unitHue(view.new.columns[view.new.ops[index][2]]);
  const became = new Map(view.origins.map((old, index) => [old, index]).reverse());
  const oldHue = (index) => (became.has(index) ? newHue(became.get(index)) : undefined);
  const grids = {
    old: drawGrid("old", ...titles.old, view.old, oldHue),
    new: drawGrid("new", ...titles.new, view.new, newHue),
  };
  Object.assign(open, { view, grids, stages });
  for (const index of view.limiting ?? []) grids.new.buttons[index].classList.add("limiting");
  return make("div", { class: "sides" }, view.old.rows ? grids.old.node : "", grids.new.node);
}

/** The operations at the other end of an operation's arcs, looking through the graph's joins. */
function neighbours(view, index, forwards) {
  const [near, far] = forwards ? [0, 1] : [1, 0];
  const arcsAt = new Map(), found = new Map(), joins = new Set();
  for (const arc of view.arcs) {
    if (!arcsAt.has(arc[near])) arcsAt.set(arc[near], []);
    arcsAt.get(arc[near]).push(arc);
  }
  const pending = [[index, 0]];
  for (const [node, lagSoFar] of pending) {
    for (const arc of arcsAt.get(node) ?? []) {
      const [, , own, distance, kind, through] = arc;
      const other = arc[far], lag = lagSoFar + own, key = `${other} ${distance}`;
      if (other >= view.new.ops.length) {
        if (!joins.has(other)) pending.push([other, lag]);
        joins.add(other);
      } else if ((other !== index || distance) && lag > (found.get(key)?.lag ?? -Infinity)) {
        found.set(key, { index: other, lag, distance, kind, through });
      }
    }
  }
  return [...found.values()].sort((a, b) => a.index - b.index);
}

function drawArrows(index, needs, feeds) {
  const { sheet, buttons } = open.grids.new, origin = sheet.getBoundingClientRect();
  const draw = (from, to, kind, { distance }) => {
    const [a, b] = [from, to].map((n) => buttons[n].getBoundingClientRect());
    const [x1, x2] = [a, b].map((box) => box.right - origin.left - 8);
    const down = a.top < b.top, up = a.top > b.top;
    const y1 = (up ? a.top : a.bottom) - origin.top, y2 = (down ? b.top : b.bottom) - origin.top;
    const middle = down || up ? (y1 + y2) / 2 : y1 + 10;
    return make("g", { class: `${kind}${distance ? " carried" : ""}` },
      make("path", { d: `M${x1} ${y1}C${x1} ${middle} ${x2} ${middle} ${x2} ${y2}` }),
      make("circle", { cx: x2, cy: y2, r: 3 }));
  };
  sheet.append(make("svg", { "aria-hidden": "true" },
    ...needs.slice(-MOST_ARROWS).map((other) => draw(other.index, index, "needs", other)),
    ...feeds.slice(0, MOST_ARROWS).map((other) => draw(index, other.index, "feeds", other))));
}

function drawDependences(title, kind, others) {
  const none = quiet(`nothing in this ${open.stages ? "loop" : "block"}`);
  const list = make("ul", {}, others.length ? "" : make("li", {}, none));
  const when = (distance) => `, ${plural(distance, "iteration")} ${kind === "needs" ? "earlier" : "later"}`;
  paged(list, others, ({ index, lag, distance, kind, through }) => make("li", {}, make(
    "button", { onclick: () => moveTo("new", index) },
    make("code", {}, open.view.new.ops[index][0]), " ",
    quiet(`${kind}${through === kind ? "" : ` (${through})`}, ${plural(lag, "cycle")}`),
    distance ? make("b", { class: "quiet" }, when(distance)) : "",
  )), PAGE.lines);
  return make("div", { id: kind }, make("h3", { class: kind }, title), list);
}

function showDetails([text, , , line], sentences, ...lists) {
  const [name, source] = report.source[line] ?? [];
  const close = () => {
    const { side, index } = open.selected;
    open.grids[side].buttons[index].focus({ preventScroll: true });
    select(null);
  };
  byId("details").replaceChildren(
    make("button", { class: "close", "aria-label": "Clear the selection", onclick: close }, "×"),
    make("div", { id: "operation" },
      make("h3", {}, make("code", {}, text)),
      name ? make("p", {}, quiet(`${name}${source ? ": " : ""}`), make("code", {}, source)) : "",
      ...sentences.map((each) => make("p", {}, each))),
    ...lists);
  byId("details").hidden = false;
  byId("details").scrollTo(0, 0);
}

function clearSelection() {
  const section = byId("schedule");
  section.querySelector(".sheet svg")?.remove();
  for (const node of section.querySelectorAll(".needs, .feeds, .window, [aria-pressed]")) {
    node.classList.remove("needs", "feeds", "window");
    node.removeAttribute("aria-pressed");
  }
  byId("details").hidden = true;
}

function describeTime(index, old) {
  const { view, grids, stages } = open, cycle = view.new.ops[index][1];
  const was = old === null ? `it is new to this ${stages ? "loop" : "block"}` : `before, in cycle ${view.old.ops[old][1]}`;
  const sentences = [`Issues in cycle ${cycle}; ${was}.`];
  if (stages && stages[index] !== null) {
    const stage = stages[index];
    sentences.unshift(`Stage ${stage}: its iteration began ${stage ? `${plural(stage, "interval")} ago` : "in this interval"}.`);
  }
  if (view.windows.length) {
    const [release, latest] = view.windows[index];
    for (const { row, first, last } of grids.new.rows) {
      if (first <= latest && last >= release) row.classList.add("window");
    }
    const span = release === latest ? `cycle ${release} only` : `cycles ${release} to ${latest}`;
    sentences.push(`Window: ${span} (release date ${release}, modified deadline ${latest + 1}).`);
  }
  return sentences;
}

function select(operation) {
  clearSelection();
  open.selected = operation;
  if (!operation) return;
  const { view, grids } = open, inOld = operation.side === "old";
  const old = inOld ? operation.index : view.origins[operation.index];
  const index = inOld ? view.origins.indexOf(old) : operation.index;
  grids.old.buttons[old]?.setAttribute("aria-pressed", "true");
  if (index < 0) {
    showDetails(view.old.ops[old], [`It has moved out of this ${open.stages ? "loop" : "block"}, or is no longer needed.`]);
    return;
  }
  grids.new.buttons.forEach((button, n) => {
    if (inOld ? view.origins[n] === old : n === index) button.setAttribute("aria-pressed", "true");
  });
  const [needs, feeds] = [false, true].map((forwards) => neighbours(view, index, forwards));
  for (const other of needs) grids.new.buttons[other.index].classList.add("needs");
  for (const other of feeds) grids.new.buttons[other.index].classList.add("feeds");
  showDetails(view.new.ops[index], describeTime(index, old),
    drawDependences("Waits for", "needs", needs), drawDependences("Holds up", "feeds", feeds));
  drawArrows(index, needs, feeds);
}

/** Select an operation, keep it in view, and make it its grid's one stop for the Tab key. */
function moveTo(side, index) {
  const { node, buttons } = open.grids[side], button = buttons[index];
  node.querySelector('.op[tabindex="0"]').tabIndex = -1;
  button.tabIndex = 0;
  button.focus({ preventScroll: true });
  select({ side, index });
  button.scrollIntoView({ block: "nearest", inline: "nearest" });
  const [own, pane] = [button, byId("details")].map((each) => each.getBoundingClientRect());
  if (own.left < pane.right && own.bottom > pane.top) scrollBy(0, own.bottom - pane.top + own.height);
}

/** The nearest operation in a direction: along the cycle, or in the next cycle that has any. */
function step(ops, index, down, right) {
  const [, cycle, column] = ops[index];
  let best = index, least = Infinity;
  ops.forEach(([, otherCycle, otherColumn], other) => {
    const [rows, columns] = [otherCycle - cycle, otherColumn - column];
    const ahead = down ? rows * down > 0 : rows === 0 && columns * right > 0;
    const distance = Math.abs(rows) * 1000 + Math.abs(columns);
    if (ahead && distance < least) [best, least] = [other, distance];
  });
  return best;
}

function onGridKey(event) {
  if (!event.target.operation || event.altKey || event.ctrlKey || event.metaKey) return;
  const { side, index } = event.target.operation, { ops } = open.grids[side];
  const directions = { ArrowDown: [1, 0], ArrowUp: [-1, 0], ArrowRight: [0, 1], ArrowLeft: [0, -1] };
  const inOrder = () => [...ops.keys()].sort((a, b) => ops[a][1] - ops[b][1] || ops[a][2] - ops[b][2]);
  if (event.key in directions) moveTo(side, step(ops, index, ...directions[event.key]));
  else if (event.key === "Home") moveTo(side, inOrder()[0]);
  else if (event.key === "End") moveTo(side, inOrder().at(-1));
  else return;
  event.preventDefault();
}

byId("schedule").addEventListener("keydown", onGridKey);
byId("schedule").addEventListener("click", ({ target: { operation } }) => {
  if (operation) moveTo(operation.side, operation.index);
});
addEventListener("keydown", ({ key }) => key === "Escape" && open.selected && select(null));
addEventListener("resize", () => open.selected && select(open.selected));
