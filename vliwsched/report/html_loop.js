// One loop: its figures, what limits it, what to change, and its kernel.
// `loop` is an entry of the JSON report's "nest", and `about` its entry of "loops", if it has one.

const MOST_BARS = 4;
const MOST_STEPS = 10;

const recurs = (about) => Boolean(about?.limit?.startsWith("recurrence") && about.recurrence.length);

function tile(id, name, value, note = "", title = "") {
  return make("div", { class: "tile", id, title }, make("dt", {}, name), make("dd", {}, value, " ", note));
}

function drawGains(loop, about) {
  const { before, after, executed } = loop, tiles = [];
  const faster = (...pair) => make("span", { class: pair[0] > pair[1] ? "good" : "gap" }, gain(...pair));
  const gained = about && !about.reason && ![null, before].includes(about.before);
  const alone = gained ? ` (${figure(about.before)} without pipelining)` : "";
  if (before !== null && after !== null) {
    const name = `Cycles an iteration${report.compiled ? ", from the compiler's order" : ""}${alone}`;
    tiles.push(tile("iteration", name, arrow(before, after), faster(before, after)));
  } else if (after !== null) {
    tiles.push(tile("iteration", `Cycles an iteration${alone}`, figure(after)));
  }
  if (executed?.iterations) {
    const means = [executed.per_iteration_before, executed.per_iteration_after];
    if (before === null) tiles.push(tile("mean", "On average, with entry and exit", arrow(...means)));
    tiles.unshift(tile("executed", `Executed cycles, from -O0, in ${plural(executed.iterations, "iteration")}`,
      arrow(executed.before, executed.after), faster(executed.before, executed.after)));
  }
  return make("dl", { class: "gains" }, ...tiles);
}

function drawFacts(about) {
  const several = about.interval_iterations, facts = [
    ["interval", `Interval (II)${several > 1 ? ` of ${several} iterations` : ""}`, "The cycles until the next start"],
    ["res_mii", "ResMII", "The least cycles an iteration that the busiest resource allows"],
    ["rec_mii", "RecMII", "The least cycles an iteration that the slowest recurrence allows"],
    ["stages", "Stages", "The intervals that an iteration spans"],
    ["unroll", "Unroll", "The iterations in a turn of the kernel"],
  ].filter(([key]) => about[key] !== null).map(([key, name, title]) => tile(key, name, figure(about[key]), "", title));
  about.registers.forEach(({ file, live, free }, n) => facts.push(tile(`registers${n}`, `Live in ${file}`,
    `${live} of ${free}`, "", "The most values that are live at once, and the registers that the loop may take")));
  if (about.gains_from !== null) {
    facts.push(tile("gains_from", "Gains from", plural(about.gains_from, "trip"), "", "An estimate"));
  }
  if (!about.reason) {
    facts.push(tile("growth", "Code", `${about.growth < 0 ? "" : "+"}${plural(about.growth, "op")}`));
  }
  return make("dl", { class: "facts" }, ...facts);
}

/** Each bar is the share of an iteration's cycles for which one thing alone keeps the loop. */
function drawLoad(loop, about) {
  const name = about.limit?.split(", with the units")[0] ?? "";
  const same = (a, b) => a.uses === b.uses && a.capacity === b.capacity && a.resource === "syllables";
  const bars = about.load
    .filter((each) => each.resource === name || !about.load.some((other) => other !== each && same(each, other)))
    .map(({ resource, capacity, uses, cycles }) =>
      ({ name: resource, cycles, sets: resource === name, title: `${figure(uses)} an iteration, at ${capacity} a cycle` }))
    .sort((a, b) => b.sets - a.sets).slice(0, MOST_BARS);
  if (about.rec_mii !== null) {
    bars.push({ name: "recurrence", cycles: about.rec_mii, sets: recurs(about), title: "RecMII" });
  }
  const whole = Math.max(loop.after ?? 0, ...bars.map((bar) => bar.cycles));
  return make("div", { id: "load" }, ...bars.sort((a, b) => b.cycles - a.cycles || b.sets - a.sets).map((bar) =>
    make("div", { class: bar.sets ? "load sets" : "load", title: bar.title },
      make("span", {}, bar.name),
      make("span", { class: "track" }, make("span", { class: "bar", "--share": bar.cycles / whole })),
      make("span", {}, figure(bar.cycles)))));
}

function drawRecurrence({ recurrence, rec_mii: cycles }, sets) {
  const list = make("ol", { class: "recurrence" });
  paged(list, recurrence, ({ operation, latency, distance, kind }) => make("li", {},
    make("code", {}, operation), " ",
    quiet(`${latency < 0 ? "" : "+"}${latency}${kind === "data" ? "" : ` ${kind}`}` +
      `${distance ? `, ${plural(distance, "iteration")} on` : ""}`)), MOST_STEPS);
  const time = `${plural(cycles, "cycle")} an iteration`;
  return sets
    ? make("section", { class: "card", id: "recurrence" }, make("h3", {}, "The critical recurrence ", quiet(time)), list)
    : make("details", { id: "recurrence" }, make("summary", {}, `The slowest recurrence: ${time}`), list);
}

function drawLimit(loop, about) {
  const parts = [];
  if (about.reason && !about.optimal) parts.push(`It is not pipelined: ${about.reason}.`);
  if (about.explanation) {
    const bound = plural(about.bound, "cycle");
    parts.push(about.optimal ? `It cannot take fewer than ${bound}: ${about.explanation}.`
      : `${about.reason ? "" : "No shorter kernel was found. "}The bound is ${bound}: ${about.explanation}.`);
  }
  if (about.overlap_tests) parts.push("That holds for the runs whose pointers pass a test for overlap.");
  return make("section", { class: "card", id: "limit" }, make("h3", {}, "What limits it"),
    make("p", { id: "cause" }, parts.join(" ")),
    about.load.length ? drawLoad(loop, about) : "",
    about.recurrence.length && !recurs(about) ? drawRecurrence(about, false) : "");
}

function drawChanges({ changes, predictions, label }) {
  const places = { flag: "Flag", comment: `Comment at ${label}`, machine: "Machine file" };
  const items = changes.map((change, n) => change.gains
    ? make("li", {}, sentence(predictions[n]),
      make("div", { class: "how" }, quiet(places[change.kind]), make("pre", {}, change.how)))
    : make("li", { class: "quiet" }, sentence(`no gain ${change.what}`)));
  return make("section", { class: "card", id: "changes" },
    make("h3", {}, "What to change ", quiet("found by scheduling again")),
    make("ul", {}, ...items));
}

/** Iterations as rows, each an interval later than the one above. A full column is the kernel. */
function drawOverlap({ stages, interval, interval_iterations: each }) {
  const rows = stages + 1, cells = [];
  const cell = (row, column, span, attributes, text) =>
    cells.push(make("div", { ...attributes, "--row": row, "--column": column, "--span": span }, text));
  const ramp = { class: "phase" };
  if (stages > 1) cell(1, 2, stages - 1, ramp, "prologue");
  cell(1, stages + 1, 2, { class: "phase steady" }, "kernel");
  if (stages > 1) cell(1, stages + 3, stages - 1, ramp, "epilogue");
  for (let row = 0; row < rows; row++) {
    const first = row * each + 1;
    cell(row + 2, 1, 1, { class: "name" }, each > 1 ? `${first}–${first + each - 1}` : first);
    for (let stage = 0; stage < stages; stage++) {
      const column = row + stage, steady = column === stages - 1 || column === stages;
      cell(row + 2, column + 2, 1, { class: steady ? "stage" : "stage ramp", "--hue": hue(stage) }, stage);
    }
  }
  return make("section", { class: "card", id: "overlap" },
    make("h3", {}, "Iterations overlap ", quiet(`by stage; a column is ${plural(interval, "cycle")}`)),
    make("div", { class: "stairs", "--columns": 2 * stages, "--rows": rows }, ...cells));
}

function drawLoop({ name, loop, about }) {
  let verdict = "";
  if (about?.optimal) verdict = make("span", { class: "good" }, "proven optimal");
  else if (about && about.bound !== null) verdict = make("span", { class: "gap" }, `bound ${figure(about.bound)}`);
  const kind = !loop.innermost ? "without the loops inside it" : about && !about.reason ? "pipelined" : "not pipelined";
  const cards = [about ? drawLimit(loop, about) : "", recurs(about) ? drawRecurrence(about, true) : "", make("div", { class: "stack" },
    loop.changes?.length ? drawChanges(loop) : "", loop.view ? drawOverlap(about) : "")];
  return [
    make("h2", {}, `Loop ${name}`, " ", verdict, " ",
      quiet([where(loop), plural(loop.operations, "operation"), kind].filter(Boolean).join(", "))),
    drawGains(loop, about),
    about ? drawFacts(about) : "",
    make("div", { class: "cards" }, ...cards.filter((card) => card.children?.length)),
  ];
}

function drawKernel({ loop, about }) {
  const { view } = loop, turn = plural(about.unroll, "iteration");
  const cycle = new Set(about.recurrence.map(({ line }) => line));
  view.limiting = [...view.new.ops.keys()].filter((index) => recurs(about) && cycle.has(view.new.ops[index][3]));
  const bold = view.limiting.length ? "; the recurrence is in bold" : "";
  return [drawSchedule(view, {
    old: ["Before", loop.before === null ? "all its blocks" : `${plural(loop.before, "cycle")} for 1 iteration`],
    new: ["Kernel", `${plural(view.new.rows, "cycle")} for ${turn}; colours are stages${bold}`],
  }, about.kernel.map(({ stage }) => stage))];
}
