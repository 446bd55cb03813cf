// Deflection against the grain's angle, for the boards that are shown.

const ANGLES = range(180 / DATA.board.step + 1).map((i) => i * DATA.board.step);

// The round step of 1, 2 or 5 that cuts `most` into five parts or fewer.
function tickStep(most) {
  const power = 10 ** Math.floor(Math.log10(most / 5));
  return [1, 2, 5, 10].map((n) => n * power).find((step) => 5 * step >= most);
}

function drawCurve(boards) {
  const svg = byId("curve");
  const { width, height } = svg.getBoundingClientRect();
  const sags = boards.map((board) => ANGLES.map((angle) => solved({ ...board, angle }).sag));
  const most = Math.max(...sags.flat().map(([value]) => value)) || 1;
  const step = tickStep(most);
  const ticks = Math.ceil(most / step);
  const [left, right, top, bottom] = [46, width - 20, 42, height - 44];
  const x = (angle) => left + ((right - left) * angle) / 180;
  const y = (sag) => bottom - ((bottom - top) * sag) / (ticks * step);
  const label = (text, x, y, anchor, fill = "var(--quiet)") =>
    shape(svg, "text", { x, y, fill, "text-anchor": anchor, dy: "0.35em" }, text);
  const rule = (d) => shape(svg, "path", { d, stroke: "var(--line)" });

  svg.replaceChildren();
  for (const sag of range(ticks + 1).map((tick) => tick * step)) {
    rule(`M${left},${y(sag)}H${right}`);
    label(Number(sag.toPrecision(3)), left - 10, y(sag), "end");
  }
  for (const angle of [0, 45, 90, 135, 180]) {
    rule(`M${x(angle)},${top}V${bottom}`);
    label(`${angle}°`, x(angle), bottom + 16, "middle");
  }
  label(say("curve.sag"), 0, 10, "start");
  label(say("bend.angle"), (left + right) / 2, height - 9, "middle");
  boards.forEach(({ id }, index) => {
    shape(svg, "polyline", {
      points: sags[index].map(([sag], i) => `${x(ANGLES[i])},${y(sag)}`).join(" "),
      fill: "none",
      stroke: `var(--${id})`,
      "stroke-width": 3,
      "stroke-dasharray": index ? "7 6" : "none",
    });
  });
  // B's dot is the smaller and its name is on the other side, so neither hides A's.
  boards.forEach(({ id, angle, sag }, index) => {
    const [cx, cy, fill] = [x(angle), y(sag[0]), `var(--${id})`];
    shape(svg, "circle", { cx, cy, r: index ? 6 : 9, fill, stroke: "#fff" });
    const beside = clamp(cx, left + 16, right - 16) + (index ? 9 : -9);
    label(id.toUpperCase(), beside, cy - 18, "middle", fill).classList.add("name");
  });

  byId("curve-b").hidden = boards.length < 2;
  const rows = ANGLES.map((angle, i) => [`${angle}°`, ...sags.map((own) => figure(own[i]))]);
  fillTable(byId("curve-rows"), rows);
}
