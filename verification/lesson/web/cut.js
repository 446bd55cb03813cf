// Cut a block from a log: the block snaps to the places that were computed.

const STIFFNESSES = [[253, 240, 170], [134, 200, 140], [40, 140, 150], [46, 62, 130]];
const MODULI = DATA.log.states.map((state) => state.modulus[0]);
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const mirrors = (part) => (part ? [part, -part] : [0]);
const BLOCKS = DATA.log.states.flatMap((state) =>
  mirrors(state.place[0]).flatMap((x) =>
    mirrors(state.place[1]).map((y) => ({ place: [x, y], state })),
  ),
);

// On a logarithmic scale, from 0 for the softest block to 1 for the stiffest.
function stiffnessShare([modulus]) {
  const [least, most] = [Math.min(...MODULI), Math.max(...MODULI)];
  return Math.log(modulus / least) / Math.log(most / least);
}

function nearestBlock([x, y], blocks = BLOCKS) {
  const distance = ({ place }) => Math.hypot(place[0] - x, place[1] - y);
  return blocks.reduce((best, block) => (distance(block) < distance(best) ? block : best));
}

const chosenPlace = () => [read("x"), read("y")];

// SVG's y runs down.
const square = ([x, y], side) => ({ x: x - side / 2, y: -y - side / 2, width: side, height: side });

function drawLog(marks) {
  const svg = byId("log");
  const edge = RADIUS + 8;
  svg.setAttribute("viewBox", `${-edge} ${-edge} ${2 * edge} ${2 * edge}`);
  shape(svg, "circle", { r: RADIUS + 6, fill: "#6b4528" });
  shape(svg, "circle", { r: RADIUS, fill: "#f5deb0" });
  shape(svg, "circle", { r: RINGS[10], fill: "#e9be8e" });
  const map = shape(svg, "g", { id: "map", "shape-rendering": "crispEdges" });
  for (const { place, state } of BLOCKS) {
    const fill = ramp(STIFFNESSES, stiffnessShare(state.modulus));
    shape(map, "rect", { ...square(place, DATA.log.step), fill });
  }
  for (const r of RINGS) {
    shape(svg, "circle", { r, fill: "none", stroke: "#7a461e99", "stroke-width": 0.9 });
  }
  shape(svg, "circle", { r: 2.2, fill: INK });
  marks.forEach(([x, y], index) => {
    shape(svg, "circle", { cx: x, cy: -y, r: 8, fill: "#fff", stroke: INK, "stroke-width": 0.7 });
    const look = { "text-anchor": "middle", "font-size": 11, "font-weight": "bold", dy: "0.36em" };
    shape(svg, "text", { x, y: -y, "aria-hidden": true, ...look }, index + 1);
  });
  const specimen = shape(svg, "g", { id: "specimen" });
  const outline = { ...square([0, 0], SIDE), fill: "#ffffff30" };
  shape(specimen, "rect", { ...outline, stroke: "#fff", "stroke-width": 5 });
  shape(specimen, "rect", { ...outline, stroke: INK, "stroke-width": 2.2 });
  for (const turn of [0, 180]) {
    const d = `M0,${-SIDE / 2 - 3}l-6,-8h12z`;
    shape(specimen, "path", { d, fill: INK, stroke: "#fff", transform: `rotate(${turn})` });
  }
}

function showCut() {
  const block = nearestBlock(chosenPlace());
  const { place, state } = block;
  const [x, y] = place.map(signed);
  showValue("x", `${x} mm`);
  showValue("y", `${y} mm`);
  byId("specimen").setAttribute("transform", `translate(${place[0]} ${-place[1]})`);
  byId("map").style.display = read("map") ? "" : "none";
  byId("pointer").style.left = `${100 * stiffnessShare(state.modulus)}%`;
  write(byId("place"), say("cut.place", { x, y }));
  write(byId("stiffness"), figure(state.modulus));
  const shorter = shortening(state.modulus);
  write(byId("shortening"), say("cut.shortening", { ...PRESS, shorter }));
  byId("block").setAttribute("aria-label", say("cut.picture", { x, y }));
  drawBlock(byId("block"), block);
}

function moveBlock({ place }) {
  set("x", place[0]);
  set("y", place[1]);
  showCut();
}

function setUpCut({ place }) {
  moveBlock(nearestBlock(place));
}

function startCut() {
  const svg = byId("log");
  drawLog(DATA.questions.flatMap((question) => question.setup.marks ?? []));
  for (const [id, stops] of [["stiffness-ramp", STIFFNESSES], ["pressure-ramp", PRESSURES]]) {
    byId(id).style.background = `linear-gradient(to right, ${stops.map((stop) => rgb(stop))})`;
  }
  const pointed = ({ clientX, clientY }) => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
    return [x, -y];
  };
  onDrag(svg, (press) => {
    // A block that is picked up by its edge does not jump; a press elsewhere fetches it.
    const offset = pointed(press).map((part, axis) => part - chosenPlace()[axis]);
    const grip = offset.every((part) => Math.abs(part) <= SIDE / 2) ? offset : [0, 0];
    return (move) => {
      const block = nearestBlock(pointed(move).map((part, axis) => part - grip[axis]));
      if (block !== nearestBlock(chosenPlace())) moveBlock(block);
    };
  });
  svg.addEventListener("keydown", (event) => {
    if (!(event.key in ARROWS) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const step = ARROWS[event.key].map((part) => part * DATA.log.step);
    const wanted = chosenPlace().map((part, axis) => part + step[axis]);
    const block = nearestBlock(wanted);
    if (block.place.every((part, axis) => part === wanted[axis])) moveBlock(block);
  });
  ["x", "y"].forEach((name, axis) => {
    // At the bark the other slider gives way.
    byId(name).addEventListener("input", () => {
      const inLine = BLOCKS.filter(({ place }) => place[axis] === read(name));
      moveBlock(nearestBlock(chosenPlace(), inLine));
    });
  });
  inputs("map")[0].addEventListener("input", showCut);
  setUpCut({ place: [-30, 20] });
}
