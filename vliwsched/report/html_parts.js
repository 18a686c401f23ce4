"use strict";
// What all parts of the page share. The data is what html_data.py wrote.
// The user's text must stay text: build nodes with `make`, never from markup.

const PAGE = { entries: 100, blocks: 6, lines: 50 };
const HUES = [212, 145, 38, 330, 265, 180, 80, 10];
const SHAPES = ["svg", "g", "path", "circle"];

const byId = (id) => document.getElementById(id);
const report = JSON.parse(byId("data").textContent);
const ran = "executed" in report;
const figure = (n) => n.toLocaleString("en-US");
const plural = (n, noun) => `${figure(n)} ${noun}${Math.abs(n) === 1 ? "" : "s"}`;
const sum = (items, value) => items.reduce((total, item) => total + value(item), 0);
const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;
const arrow = (before, after) => `${before === null ? "" : `${figure(before)} → `}${figure(after)}`;
const where = ({ source, line }) =>
  source ? `${source.file.split(/[\\/]/).pop()}:${source.line}` : source === null ? "" : `line ${line}`;

function gain(before, after) {
  if (!before || !after || before === after) return "";
  const ratio = Math.max(before, after) / Math.min(before, after);
  return `${ratio.toFixed(ratio < 1.1 ? 2 : 1)}× ${before > after ? "faster" : "slower"}`;
}

/** Attributes that start with "--" are properties for the style sheet. */
function make(tag, attributes, ...children) {
  const node = SHAPES.includes(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "onclick") node.addEventListener("click", value);
    else if (name.startsWith("--")) node.style.setProperty(name, value);
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

const quiet = (text) => make("span", { class: "quiet" }, text);
const hue = (n) => HUES[n % HUES.length];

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
