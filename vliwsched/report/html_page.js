// The ranking, the open entry, and the page's address. Only the open schedule is in the document.

const MOST_DEPTH = 6;

/** What is open: a list of entries, one of them, and one of its blocks or else its kernel. */
const shown = { list: "loops", entry: null, block: null, address: null };
const ranked = (items) =>
  [...items].sort((a, b) => b.stake - a.stake || (b.loop?.estimate ?? 0) - (a.loop?.estimate ?? 0));
/** Whether the pipeliner made a block, which then has no "before" of its own. */
const isMade = (block) => ![null, "body"].includes(block.role);
const blockName = (block) => block.label ?? block.names[0];

function collectEntries() {
  const functions = [], loops = [];
  for (const owner of report.functions) {
    for (const block of owner.blocks) {
      const depth = owner.nest[block.loop]?.depth - ["prologue", "epilogue"].includes(block.role) || 0;
      block.stake = block.after * (ran ? block.runs : report.turns ** Math.min(depth, MOST_DEPTH));
    }
    const own = owner.nest.map((loop, n) => ({
      list: "loops", name: `${owner.name}/${loop.name}`, owner, loop, about: owner.loops[loop.pipelining],
      blocks: owner.blocks.filter((block) => block.loop === n),
      stake: ran ? loop.executed.after : loop.estimate,
    }));
    const outside = sum(owner.blocks.filter((block) => block.loop === null), (block) => block.stake);
    const stake = ran ? owner.executed?.after ?? 0 : outside + sum(own, (entry) => entry.stake);
    functions.push({ list: "functions", name: owner.name, owner, blocks: owner.blocks, loops: own, stake });
    loops.push(...own);
  }
  return { loops: ranked(loops), functions: ranked(functions) };
}

const entries = collectEntries();
const allStake = (ran ? report.executed.after : sum(entries.functions, (entry) => entry.stake)) || 1;

function summaryOf({ loop, owner }) {
  const executed = (loop ?? owner).executed;
  if (executed) {
    return executed.before || executed.after ? `${arrow(executed.before, executed.after)} cycles` : "never runs";
  }
  if (!loop) return `${plural(owner.blocks.length, "block")}, ${plural(owner.nest.length, "loop")}`;
  if (loop.after === null) return loop.innermost ? "branches inside" : "holds other loops";
  return `${loop.before === null ? figure(loop.after) : arrow(loop.before, loop.after)} cycles an iteration`;
}

function drawEntry(entry) {
  const share = (100 * entry.stake) / allStake, { loop, owner } = entry;
  const { before, after } = (loop ?? owner).executed ?? loop ?? {};
  const node = make("button", { class: "entry", onclick: () => go(entry) },
    make("b", {}, ...(loop ? [`${owner.name}/`, make("wbr", {}), loop.name] : [entry.name])),
    make("span", {}, `${share > 0 && share < 1 ? "<1" : share.toFixed(0)}%`),
    quiet(summaryOf(entry)),
    make("span", { class: before > after ? "quiet good" : "quiet gap" }, gain(before, after).replace(" faster", "")),
    make("span", { class: "bar", "--share": share / 100 }));
  return current(node, entry);
}

/** Tie a button to an entry or a block, so that it shows whether that is open. */
function current(node, target) {
  node.opens = target;
  if ([shown.entry, shown.block ?? "kernel"].includes(target)) node.setAttribute("aria-current", "true");
  else node.removeAttribute("aria-current");
  return node;
}

function drawRanking() {
  const wanted = byId("filter").value.toLowerCase();
  const found = entries[shown.list].filter((entry) => entry.name.toLowerCase().includes(wanted));
  byId("ranking").replaceChildren(...(found.length ? [] : [quiet(`No ${shown.list}.`)]));
  paged(byId("ranking"), found, drawEntry, PAGE.entries);
  for (const list in entries) byId(`show-${list}`).setAttribute("aria-pressed", list === shown.list);
}

// The open entry

function drawFunction({ name, owner }) {
  const { executed, level, level_reason: reason } = owner;
  const note = level === null ? "left as written" : `-O${level}${reason ? `: ${reason}` : ""}`;
  return [
    make("h2", {}, `Function ${name}`, " ", quiet(note)),
    executed?.after ? make("dl", { class: "gains" }, tile("executed", "Executed cycles, without its callees",
      arrow(executed.before, executed.after), make("span", { class: "good" }, gain(executed.before, executed.after)))) : "",
  ];
}

function drawNotes({ untouched }) {
  const list = make("ul", {});
  paged(list, untouched, ({ line, reason }) => make("li", {}, `Line ${line}: ${reason}.`), PAGE.lines);
  const node = make("details", {}, make("summary", {}, `Left as written: ${plural(untouched.length, "place")}`), list);
  node.open = untouched.length <= 3;
  byId("notes").replaceChildren(untouched.length ? node : "");
}

/** What an entry holds, hottest first. A function holds each pipelined loop as one. */
function partsOf({ blocks, loop, loops }) {
  if (loop) return [...(loop.view ? ["kernel"] : []), ...ranked(blocks.filter((block) => block.role !== "kernel"))];
  const pipelined = loops.filter((entry) => entry.loop.view);
  return ranked([...pipelined, ...blocks.filter((block) => !loops[block.loop]?.loop.view)]);
}

function drawChip(part) {
  const chip = (onclick, ...content) => current(make("button", { class: "chip", onclick }, ...content), part);
  if (part === "kernel") return chip(() => go(shown.entry), "kernel");
  if (part.list) return chip(() => go(part), `loop ${part.loop.name} `, quiet(summaryOf(part)));
  const isRamp = isMade(part);
  return chip(() => go(shown.entry, part), isRamp ? part.role : blockName(part), " ",
    quiet(isRamp || !part.before ? plural(part.after, "cycle") : arrow(part.before, part.after)),
    part.optimal ? "" : make("span", { class: "gap" }, ` gap ${part.after - part.bound}`));
}

function drawBlock(block, { owner, about }) {
  const { view } = block, isRamp = isMade(block);
  const verdict = block.optimal
    ? make("span", { class: "good" }, "proven optimal")
    : make("span", { class: "gap" }, `at most ${plural(block.after - block.bound, "cycle")} from optimal`);
  const facts = [where(block), plural(block.operations, "operation"), ran ? `runs ${plural(block.runs, "time")}` : ""];
  const explained = about?.optimal && !isRamp;  // the loop's cause is the block's too
  const bold = view.limiting.length && !explained ? "; the operations in bold set the bound" : "";
  const alone = { old: { ...view.old, rows: 0, ops: [] }, origins: view.origins.map(() => null) };
  return [
    make("h2", {}, `${isRamp ? sentence(block.role).slice(0, -1) : "Block"} ${owner.name}/${blockName(block)}`,
      " ", verdict, " ", quiet(facts.filter(Boolean).join(", "))),
    explained ? "" : make("p", { id: "why" }, view.why),
    drawSchedule({ ...view, ...(isRamp ? alone : {}), ...(explained ? { limiting: [] } : {}) }, {
      old: ["Before", plural(block.before, "cycle")],
      new: [block.before && !isRamp ? "After" : "New block", `${plural(block.after, "cycle")}${bold}`],
    }),
  ];
}

/** Open an entry and one of its blocks: by default its kernel, or else its hottest block. */
function show(entry, block) {
  const parts = partsOf(entry), isNew = entry !== shown.entry;
  select(null);
  shown.entry = entry;
  shown.block = block ?? (entry.loop?.view ? null : parts.find((part) => part.view));
  if (entry.list !== shown.list) {
    shown.list = entry.list;
    drawRanking();
  }
  if (isNew) {
    byId("entry").replaceChildren(...(entry.loop ? drawLoop : drawFunction)(entry));
    byId("blocks").replaceChildren();
    if (parts.length > 1 || parts[0]?.list) paged(byId("blocks"), parts, drawChip, PAGE.blocks);
    drawNotes(entry.owner);
    document.querySelector("main").scrollTo(0, 0);
  }
  for (const node of document.querySelectorAll(".entry, .chip")) current(node, node.opens);
  const schedule = shown.block ? drawBlock(shown.block, entry) : entry.loop?.view ? drawKernel(entry) : [];
  byId("schedule").replaceChildren(...schedule);
  byId("lost").hidden = true;
}

// The address names things as the input does, so that it outlasts another run.

function addressOf({ owner, loop }, block) {
  const address = new URLSearchParams({ function: owner.name });
  if (loop) address.set("loop", loop.name);
  if (block) address.set("block", block.names[0]);
  if (block && isMade(block)) address.set("role", block.role);
  const { source } = block ?? loop ?? {};
  if (source) address.set("line", source.line);
  return `#${address}`;
}

function go(entry, block) {
  show(entry, block);
  location.hash = shown.address = addressOf(entry, block);
}

/** The compiler numbers the labels of IR anew at each level, so there the source line decides. */
function findBy(items, isNamed, line) {
  const named = items.filter(isNamed);
  const atLine = (item) => String((item.loop?.source ?? item.source)?.line) === line;
  return named.find(atLine) ?? items.find(atLine) ?? named[0];
}

function followAddress() {
  if (location.hash === shown.address) return;
  shown.address = null;
  const address = new URLSearchParams(location.hash.slice(1));
  const [name, loop, block, role, line] = ["function", "loop", "block", "role", "line"].map((key) => address.get(key));
  let entry = entries.functions.find((each) => each.name === name), found;
  if (entry && block !== null) {
    found = findBy(entry.blocks, (each) => each.names.includes(block), line);
    const holder = entry.loops[found?.loop];
    if (holder && (loop !== null || holder.loop.view)) entry = holder;
    if (!found) entry = null;
    else if (holder?.loop.view && found.role !== role) found = undefined;
  } else if (entry && loop !== null) {
    entry = findBy(entry.loops, (each) => each.loop.name === loop, line);
  }
  const chosen = ({ owner }) => owner.chosen;
  const first = entries.loops.filter(chosen).find(({ stake }) => stake) ?? entries.functions.find(chosen);
  if (!(entry ?? first)) {
    byId("schedule").replaceChildren(make("p", {}, "There is no code to schedule here."));
  } else if (!entry || entry !== shown.entry || (found ?? null) !== shown.block) {
    show(entry ?? first, found);
  }
  byId("lost").hidden = name === null || Boolean(entry);
  const asked = [name, block ?? loop].filter(Boolean).join("/");
  byId("lost").textContent = `This report has no ${asked}. It shows the hottest code instead.`;
}

// Start

function drawHeader() {
  const { totals } = report, cycles = report.interlocks ? "modelled cycles" : "cycles";
  document.title = `${report.path} · vliwsched`;
  byId("file").append(report.path, " ", quiet(`on ${report.target} at -O${report.level}`));
  if (ran) {
    const { before, after } = report.executed;
    byId("totals").append("A run: ", make("b", {}, arrow(before, after)), ` ${cycles} `,
      make("b", { class: before > after ? "good" : "gap" }, gain(before, after)), " · ");
  } else if (!entries.loops.some(({ loop }) => loop.view)) {  // with prologues, the sum misleads
    byId("totals").append(make("b", {}, arrow(totals.before, totals.after)), ` ${cycles}, each block once · `);
  }
  byId("totals").append(
    make("b", {}, `${figure(totals.optimal_blocks)} of ${figure(totals.blocks)}`), " blocks proven optimal");
  byId("measure").append(ran
    ? "By share of the executed cycles."
    : `By share of the cycles, estimated as if each loop ran ${report.turns} times.`);
}

for (const list in entries) {
  byId(`show-${list}`).addEventListener("click", () => {
    shown.list = list;
    drawRanking();
  });
}
byId("filter").addEventListener("input", drawRanking);
addEventListener("hashchange", followAddress);
drawHeader();
drawRanking();
followAddress();
