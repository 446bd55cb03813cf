// The bent board in three dimensions. x runs along it, y away from the reader and
// z up, all in mm. The eye stays in front and to the right, so the same faces show.

const [LENGTH, WIDTH] = DATA.board.size;
const [ALONG, ACROSS] = DATA.board.cells;
// A board held all round sags into a bowl, which its rim hides from a low eye.
const ELEVATIONS = { ends: 26, edges: 44, clamp: 26 };
const SCENE = { width: 410, height: 385, above: 145 };
const [EDGE, CORNER] = ["#5b3d1e", "#b3261e"];
const OUTLINE = [[0, 0], [LENGTH, 0], [LENGTH, WIDTH], [0, WIDTH], [0, 0]];
const LOOKS = {
  solid: { face: [243, 212, 160], grain: "#9a6228", layers: [[226, 188, 130]] },
  plywood: {
    face: [230, 186, 146],
    grain: "#93562f",
    layers: range(5).map((layer) => (layer % 2 ? [140, 92, 56] : [236, 200, 160])),
  },
  plain: { face: [205, 190, 165], layers: [[184, 168, 142]] },
};

// A parallel projection whose scale depends on nothing but the size of the canvas.
function camera(width, height, turn, elevation) {
  const scale = Math.min(width / SCENE.width, height / SCENE.height);
  const [cos, sin] = [Math.cos(radians(turn)), Math.sin(radians(turn))];
  const level = (height * SCENE.above) / SCENE.height;
  const depth = (x, y) => (y - WIDTH / 2) * cos - (x - LENGTH / 2) * sin;
  const project = ([x, y, z]) => [
    width / 2 + scale * ((x - LENGTH / 2) * cos + (y - WIDTH / 2) * sin),
    level - scale * (z * Math.cos(elevation) + depth(x, y) * Math.sin(elevation)),
  ];
  return { project, depth };
}

// Boxes [x0, x1, y0, y1, z0, z1], in the order of painting. A rail's outer half can
// hide the sagging board, while its inner half lies under it.
function supportBoxes(supports, thickness) {
  if (supports === "clamp") {
    return { behind: [[-24, 0, -10, WIDTH + 10, -60, 26]], before: [] };
  }
  const [half, z] = [8, [-thickness - (supports === "ends" ? 44 : 14), -thickness]];
  const rail = (x0, x1) => [x0, x1, -half, WIDTH + half, ...z];
  const cross = (y0, y1) => [half, LENGTH, y0, y1, ...z];
  const [left, right] = [rail(-half, half), rail(LENGTH - half, LENGTH)];
  const outer = rail(LENGTH, LENGTH + half);
  if (supports === "ends") return { behind: [left, right], before: [outer] };
  return {
    behind: [left, cross(WIDTH - half, WIDTH + half), right],
    before: [cross(-half, 0), outer],
  };
}

function drawBox(pen, project, [x0, x1, y0, y1, z0, z1]) {
  const face = (corners, light) => fill(pen, corners.map(project), rgb(STONE, light));
  face([[x1, y0, z0], [x1, y1, z0], [x1, y1, z1], [x1, y0, z1]], 0.85);
  face([[x0, y0, z0], [x1, y0, z0], [x1, y0, z1], [x0, y0, z1]], 1);
  face([[x0, y0, z1], [x1, y0, z1], [x1, y1, z1], [x0, y1, z1]], 1.22);
}

// Short pieces of parallel lines at the grain's angle, unevenly spaced as in wood.
function grainPieces(angle) {
  const [cos, sin] = [Math.cos(radians(angle)), Math.sin(radians(angle))];
  const reach = Math.hypot(LENGTH, WIDTH) / 2;
  const inside = ([x, y]) => x >= 0 && x <= LENGTH && y >= 0 && y <= WIDTH;
  const onto = ([x, y]) => [clamp(x, 0, LENGTH), clamp(y, 0, WIDTH)];
  const pieces = [];
  for (let line = -13; line <= 13; line++) {
    const offset = 14 * line + 3 * Math.sin(2.4 * line);
    const at = (s) => [LENGTH / 2 + s * cos - offset * sin, WIDTH / 2 + s * sin + offset * cos];
    for (let s = -reach; s < reach; s += 5) {
      const ends = [at(s), at(s + 5)];
      if (inside(at(s + 2.5))) pieces.push({ ends: ends.map(onto), bold: line % 3 === 0 });
    }
  }
  return pieces;
}

function drawFace(pen, { project, depth }, top, look, angle) {
  const [dx, dy] = [LENGTH / ALONG, WIDTH / ACROSS];
  const parts = [];
  for (const i of range(ALONG)) {
    for (const j of range(ACROSS)) {
      const cell = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
      const corners = cell.map(([p, q]) => top(p * dx, q * dy));
      const [a, b, c, d] = corners.map((corner) => corner[2]);
      const [slopeX, slopeY] = [(b + c - a - d) / (2 * dx), (c + d - a - b) / (2 * dy)];
      const lit = (1 + 0.5 * slopeX + 0.3 * slopeY) / Math.hypot(1, slopeX, slopeY);
      const low = clamp(-(a + c) / 800, 0, 0.15);
      const colour = rgb(look.face, clamp(0.62 + 0.38 * lit - low, 0.5, 1.05));
      const paint = () => fill(pen, corners.map(project), colour);
      parts.push({ far: depth((i + 0.5) * dx, (j + 0.5) * dy), paint });
    }
  }
  for (const { ends, bold } of look.grain ? grainPieces(angle) : []) {
    const points = ends.map((end) => project(top(...end)));
    const paint = () => stroke(pen, points, look.grain, bold ? 1.5 : 0.8);
    // Brought forward, so that the cells that it lies on are painted first.
    parts.push({ far: depth(...ends[0]) - 2 * dx, paint });
  }
  parts.sort((one, other) => other.far - one.far).forEach((part) => part.paint());
}

function drawSide(pen, project, edge, thickness, layers, light) {
  const lowered = (share) => edge.map(([x, y, z]) => project([x, y, z - share * thickness]));
  const band = (from, to) => [...lowered(from), ...lowered(to).reverse()];
  layers.forEach((colour, layer) => {
    fill(pen, band(layer / layers.length, (layer + 1) / layers.length), rgb(colour, light));
  });
  stroke(pen, [...band(0, 1), lowered(0)[0]], EDGE);
}

// The slant is easier to judge from straight above.
function drawPlan(pen, right, look, angle) {
  const scale = 0.2;
  const place = ([x, y]) => [right - scale * (LENGTH - x), 3 + scale * (WIDTH - y)];
  const outline = OUTLINE.map(place);
  fill(pen, outline, rgb(look.face));
  for (const { ends, bold } of look.grain ? grainPieces(angle) : []) {
    if (bold) stroke(pen, ends.map(place), look.grain);
  }
  stroke(pen, outline, EDGE);
  caption(pen, say("bend.fromAbove"), [right, 14 + scale * WIDTH], "right", QUIET, 11);
}

// `board.sagAt(x, y)` is the computed deflection. Returns whether all of it fits.
function drawBoard(canvas, board, { zoom, turn }) {
  const { pen, width, height } = blank(canvas);
  const eye = camera(width, height, turn, radians(ELEVATIONS[board.supports]));
  const { project } = eye;
  const look = LOOKS[board.material];
  const top = (x, y) => [x, y, -zoom * board.sagAt(x, y)];
  const along = (y) => range(ALONG + 1).map((i) => top((i * LENGTH) / ALONG, y));
  const across = (x) => range(ACROSS + 1).map((j) => top(x, (j * WIDTH) / ACROSS));
  const { behind, before } = supportBoxes(board.supports, board.thickness);

  for (const box of behind) drawBox(pen, project, box);
  for (const edge of [along(WIDTH), across(0)]) stroke(pen, edge.map(project), EDGE, 3);
  drawFace(pen, eye, top, look, board.angle);
  drawSide(pen, project, along(0), board.thickness, look.layers, 0.96);
  drawSide(pen, project, across(LENGTH), board.thickness, look.layers, 0.84);
  for (const box of before) drawBox(pen, project, box);

  strokeUnloaded(pen, OUTLINE.map(([x, y]) => project([x, y, 0])));
  if (board.supports === "clamp") {
    for (const [y, name, shift] of [[0, "near"], [WIDTH, "far"]]) {
      const [rest, bent] = [[LENGTH, y, 0], top(LENGTH, y)].map(project);
      stroke(pen, [rest, bent], CORNER, 2);
      const below = project([LENGTH, y, top(LENGTH, y)[2] - board.thickness])[1];
      caption(pen, say(`bend.${name}`), [bent[0], below + 14], "center", CORNER);
    }
  }
  const loaded = project(top(...DATA.board.loadAt[board.supports]));
  if (board.weight) drawWeight(pen, loaded, `${board.weight} kg`);
  drawPlan(pen, width - 1, look, board.angle);
  caption(pen, say(zoom === 1 ? "bend.trueSize" : "bend.drawn", { zoom }), [0, 12], "left");
  return [...along(0), ...across(LENGTH)].map(project).every(([, y]) => y < height - 10);
}
