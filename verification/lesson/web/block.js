// The squeezed block between its platens, coloured by the pressure inside it.

const { side: SIDE, radius: RADIUS } = DATA.log;
const PRESS = { kilograms: 10, depth: 10, zoom: 30 };
const RINGS = range(Math.floor(RADIUS / 7.5)).map((ring) => 7.5 * (ring + 1));
// From no pressure to three times the mean, which is the pale third stop.
const PRESSURES = [
  [44, 110, 170], [146, 192, 220], [250, 244, 224], [250, 190, 120],
  [232, 118, 62], [186, 48, 40], [110, 10, 36],
];
const PATCHES = 72;

// In mm. The block is square, so the shortening is force / (modulus × depth).
function shortening(modulus) {
  return over([(PRESS.kilograms * DATA.newtonsPerKilogram) / PRESS.depth, 0], modulus);
}

// `block.state` was computed at (|x|, |y|), and is mirrored to `block.place`.
function drawBlock(canvas, { place, state }) {
  const { pen, width, height } = blank(canvas);
  const scale = Math.min(width / (1.55 * SIDE), (height - 72) / SIDE);
  const [flipX, flipY] = place.map((part) => (part < 0 ? -1 : 1));
  const squeezed = PRESS.zoom * shortening(state.modulus)[0];
  const base = height - 16;
  const [cells, nodes] = [state.pressure, state.u_x].map((table) => Math.sqrt(table.length));
  // x and y are measured from the block's centre, and shares from its lower left.
  const shares = (x, y) => [0.5 + (flipX * x) / SIDE, 0.5 + (flipY * y) / SIDE];
  const pressure = (x, y) =>
    between(state.pressure, cells, ...shares(x, y).map((s) => s * cells - 0.5)) / 100;
  const moved = (x, y) => {
    const at = shares(x, y).map((s) => s * (nodes - 1));
    const [u, v] = [state.u_x, state.u_y].map((table) => between(table, nodes, ...at) / 1000);
    return [
      width / 2 + scale * (x + flipX * u * squeezed),
      base - scale * (y + SIDE / 2 + (flipY * v - 0.5) * squeezed),
    ];
  };

  const marks = range(PATCHES + 1).map((i) => SIDE * (i / PATCHES - 0.5));
  const grid = marks.map((x) => marks.map((y) => moved(x, y)));
  const half = SIDE / PATCHES / 2;
  const outline = [...grid[0], ...[...grid[PATCHES]].reverse(), grid[0][0]];
  pen.save();
  trace(pen, outline);
  pen.clip();
  // Upright squares that overlap paint much faster than the patches' true shapes.
  const size = (2 * scale * SIDE) / PATCHES;
  for (const i of range(PATCHES)) {
    for (const j of range(PATCHES)) {
      const [x, y] = mix(grid[i][j], grid[i + 1][j + 1], 0.5);
      pen.fillStyle = ramp(PRESSURES, pressure(marks[i] + half, marks[j] + half) / 3);
      pen.fillRect(...[x - 0.35 * size, y - 0.65 * size, size, size].map(Math.round));
    }
  }
  for (const radius of RINGS) {
    const ring = range(361).map(radians).map((angle) => {
      return moved(radius * Math.cos(angle) - place[0], radius * Math.sin(angle) - place[1]);
    });
    stroke(pen, ring, `${INK}80`, 1.3);
  }
  pen.restore();
  stroke(pen, outline, INK, 1.5);

  const box = (reach, from, to) =>
    [[-1, from], [1, from], [1, to], [-1, to], [-1, from]].map(([side, y]) => {
      return [width / 2 + side * reach * scale, y];
    });
  const top = base - scale * (SIDE - squeezed);
  strokeUnloaded(pen, box(SIDE / 2, base, base - scale * SIDE));
  fill(pen, box(0.72 * SIDE, base + 1, base + 12), rgb(STONE));
  fill(pen, box(0.72 * SIDE, top - 12, top - 1), rgb(STONE));
  drawWeight(pen, [width / 2, top - 12], `${PRESS.kilograms} kg`);
}
