// What the pictures share: colours, tables of computed values, canvas and SVG.

const [INK, QUIET] = ["#2b2118", "#65584b"];
const STONE = [158, 165, 172];
const radians = (degrees) => (degrees * Math.PI) / 180;
const mix = (from, to, share) => from.map((part, i) => part + (to[i] - part) * share);
const rgb = (colour, light = 1) => `rgb(${colour.map((part) => Math.round(part * light))})`;

// The colour at a share, from 0 to 1, of the way along evenly spaced stops.
function ramp(stops, share) {
  const at = clamp(share, 0, 1) * (stops.length - 1);
  const index = Math.min(Math.floor(at), stops.length - 2);
  return rgb(mix(stops[index], stops[index + 1], at - index));
}

// Reads a table of `height` values a column at (i, j), which need not be whole.
function between(table, height, i, j) {
  const width = table.length / height;
  [i, j] = [clamp(i, 0, width - 1), clamp(j, 0, height - 1)];
  const column = Math.min(Math.floor(i), width - 2);
  const row = Math.min(Math.floor(j), height - 2);
  const up = (at) => table[at] + (table[at + 1] - table[at]) * (j - row);
  const left = up(column * height + row);
  return left + (up((column + 1) * height + row) - left) * (i - column);
}

// A cleared canvas, as sharp as the screen, that is measured in CSS pixels.
function blank(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineJoin = "round";
  return { pen, width, height };
}

function trace(pen, points) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
}

function stroke(pen, points, colour, width = 1, dashes = []) {
  trace(pen, points);
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.setLineDash(dashes);
  pen.stroke();
}

const strokeUnloaded = (pen, outline) => stroke(pen, outline, `${INK}99`, 1, [5, 4]);

// The outline closes the hairline gaps between neighbours.
function fill(pen, points, colour) {
  stroke(pen, [...points, points[0]], colour);
  pen.fillStyle = colour;
  pen.fill();
}

function caption(pen, text, [x, y], align = "center", colour = QUIET, size = 13) {
  pen.font = `bold ${size}px ${getComputedStyle(document.body).fontFamily}`;
  Object.assign(pen, { textAlign: align, textBaseline: "middle", fillStyle: colour });
  pen.fillText(text, x, y);
}

// A weight whose label is `text`, bearing down on a point.
function drawWeight(pen, [x, y], text) {
  const from = (offsets) => offsets.map(([dx, dy]) => [x + dx, y + dy]);
  stroke(pen, from([[0, -8], [0, -22]]), INK, 3);
  fill(pen, from([[0, -1], [-6, -11], [6, -11]]), INK);
  fill(pen, from([[-29, -21], [29, -21], [23, -43], [-23, -43]]), INK);
  caption(pen, text, [x, y - 31], "center", "#fff");
}

function shape(parent, tag, attributes, text = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}
