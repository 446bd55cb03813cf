// Bend a board: from the controls to a computed state, and from that to the page.

const BOARDS = ["a", "b"];
const ZOOMS = [1, 2, 5, 10, 20, 50, 100, 200, 500];
// The supports change the sag a hundredfold, so each kind starts from its own view.
const VIEWS = {
  ends: { zoom: 50, turn: 22 },
  edges: { zoom: 500, turn: 22 },
  clamp: { zoom: 5, turn: 50 },
};

// Rules of thumb for the sag up to which a linear theory serves. A board held all
// round must stretch to sag, and so leaves it much sooner than one that can curl.
function smallSag({ supports, thickness }) {
  return { edges: thickness / 2, ends: LENGTH / 20, clamp: LENGTH / 10 }[supports];
}

// Sag goes as load / thickness³, and an angle past 90° is the mirror image of one below.
function solved(board) {
  const { material, supports, angle, thickness, weight } = board;
  const mirrored = angle > 90;
  const computed = material === "plain" ? 0 : mirrored ? 180 - angle : angle;
  const state = DATA.board.states[`${material}-${supports}-${computed}`];
  const sag = times(state.sag, weight * (DATA.board.thickness / thickness) ** 3);
  const sagAt = (x, y) => {
    const [i, j] = [(x / LENGTH) * ALONG, ((mirrored ? WIDTH - y : y) / WIDTH) * ACROSS];
    return (sag[0] * between(state.shape, ACROSS + 1, i, j)) / 1000;
  };
  return { ...board, sag, sagAt };
}

function chosenBoard(id) {
  return solved({
    id,
    material: read(`material-${id}`),
    angle: read(`angle-${id}`),
    thickness: read(`thickness-${id}`),
    supports: read("supports"),
    weight: read("weight"),
  });
}

function showBoard(board, view) {
  const { id, material, supports, angle, thickness, sag } = board;
  const grain = material === "plain" ? say("material.plain") : `${angle}°`;
  showValue(`angle-${id}`, grain);
  showValue(`thickness-${id}`, `${thickness} mm`);
  write(byId(`sag-${id}`), figure(sag));
  const picture = byId(`picture-${id}`);
  const fits = drawBoard(picture, board, view);
  const words = { material: say(`material.${material}`), held: say(`supports.${supports}`) };
  picture.setAttribute("aria-label", say("bend.picture", { ...words, grain, sag }));
  const warnings = [sag[0] > smallSag(board) && "bend.large", !fits && "bend.outside"];
  write(byId(`warning-${id}`), warnings.filter(Boolean).map((key) => say(key)).join(" "));
}

function comparison(boards) {
  if (boards.length < 2 || !boards[0].weight) return "";
  const [less, more] = [...boards].sort((one, other) => one.sag[0] - other.sag[0]);
  if (figure(less.sag) === figure(more.sag)) return say("curve.same");
  const names = { more: more.id.toUpperCase(), less: less.id.toUpperCase() };
  return say("curve.ratio", { ...names, ratio: over(more.sag, less.sag) });
}

function showBend() {
  const view = { zoom: ZOOMS[read("zoom")], turn: read("turn") };
  showValue("weight", `${read("weight")} kg`);
  showValue("zoom", `×${view.zoom}`);
  showValue("turn", `${view.turn}°`);
  byId("board-b").hidden = !read("both");
  const boards = BOARDS.slice(0, read("both") ? 2 : 1).map(chosenBoard);
  for (const board of boards) showBoard(board, view);
  drawCurve(boards);
  write(byId("comparison"), comparison(boards));
}

function resetView() {
  const { zoom, turn } = VIEWS[read("supports")];
  set("zoom", ZOOMS.indexOf(zoom));
  set("turn", turn);
}

function setUpBend({ supports, weight, boards }) {
  set("supports", supports);
  set("weight", weight);
  set("both", true);
  boards.forEach((board, index) => {
    for (const [name, value] of Object.entries(board)) set(`${name}-${BOARDS[index]}`, value);
  });
  resetView();
  showBend();
}

function startBend() {
  document.querySelector(".bench").addEventListener("input", ({ target }) => {
    if (target.name === "supports") resetView();
    showBend();
  });
  for (const id of BOARDS) {
    onDrag(byId(`picture-${id}`), (press) => {
      const turn = read("turn");
      return (move) => {
        set("turn", turn - (move.clientX - press.clientX) / 3);
        showBend();
      };
    });
  }
  const { thickness } = DATA.board;
  const boards = [0, 45].map((angle) => ({ material: "solid", angle, thickness }));
  setUpBend({ supports: "ends", weight: 2, boards });
}
